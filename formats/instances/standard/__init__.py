"""The standard tables, and the one builder from them to an instance."""
