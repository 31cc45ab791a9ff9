"""Stage 1: from the bytes of any format to grids of cells."""
