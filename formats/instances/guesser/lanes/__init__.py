"""From lists and matrices to the standard tables of lanes."""
