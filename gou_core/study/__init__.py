"""Monte Carlo studies of the method, and the paper's figures to compare them with."""
