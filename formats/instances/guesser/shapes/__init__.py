"""Second step: find the tables in each grid, and what each of them holds."""
