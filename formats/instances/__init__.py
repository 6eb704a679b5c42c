"""Instances, from and to files."""
