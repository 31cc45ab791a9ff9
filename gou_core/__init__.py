"""Exact change points in mean-reverting series."""
