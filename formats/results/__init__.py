"""Results and comparisons, as JSON, tables and pages."""
