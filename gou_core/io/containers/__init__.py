"""Stage 1: from bytes to grids of cells, whatever held them."""
