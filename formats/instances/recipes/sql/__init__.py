"""Running a recipe's SQL: in a locked DuckDB, within limits, and with checks for what SQL passes over."""
