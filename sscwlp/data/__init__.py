"""The read-only values that pass between files, the solver and the screen."""
