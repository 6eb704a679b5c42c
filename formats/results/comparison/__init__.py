"""A comparison of scenarios, as JSON, CSV, a page and a workbook."""
