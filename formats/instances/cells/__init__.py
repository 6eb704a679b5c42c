"""First step: from files to grids of cells, and from cells to numbers."""
