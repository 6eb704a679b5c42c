"""Branch and bound over warehouses, whatever computes the bounds."""
