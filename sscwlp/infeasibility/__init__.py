"""Why an instance has no plan."""
