"""From the tables of sites to the standard ones."""
