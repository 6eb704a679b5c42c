"""Verma and Sharma (2011) as printed: the bounds, the branch and bound, and the experiments."""
