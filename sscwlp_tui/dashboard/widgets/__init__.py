"""The parts that screens and views are built from."""
