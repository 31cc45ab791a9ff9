"""Exact searches for the cheapest partition. They know only the cost of a segment [a, b)."""
