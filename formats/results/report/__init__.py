"""A result as people read it: its figures, and a page to hand on."""
