"""The import screen, on which a user makes a recipe for tables that could not be read as they stand."""
