"""Questions that take many solves: scenarios and their comparison."""
