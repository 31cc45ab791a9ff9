"""Stage 2: from a grid to the table in it, with named columns."""
