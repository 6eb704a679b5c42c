"""The kernels that only the two-stage model uses."""
