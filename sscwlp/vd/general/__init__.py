"""The decomposition of the general model."""
