"""Figures with their scales and units, and the columns that are left over."""
