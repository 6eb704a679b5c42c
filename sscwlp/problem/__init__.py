"""An instance as the arrays that the methods work on, and the way back to a plan."""
