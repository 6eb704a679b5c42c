"""The kernels of the general model."""
