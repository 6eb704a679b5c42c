"""The map of the sites and of the best plan."""
