"""Change points in one series: both models, what follows from a fit, and its events."""
