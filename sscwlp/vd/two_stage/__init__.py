"""The special case of one product, one tier and split demand, which has faster kernels."""
