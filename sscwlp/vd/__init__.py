"""The tuned vertical decomposition."""
