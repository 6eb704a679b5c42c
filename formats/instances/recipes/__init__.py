"""Recipes: a TOML file that says outright how someone's own tables become the standard ones."""
