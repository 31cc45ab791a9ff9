"""Each analysis turns data and settings into a result."""
