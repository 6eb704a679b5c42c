"""Instances and plans as tables."""
