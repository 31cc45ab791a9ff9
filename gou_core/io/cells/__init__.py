"""Text in cells, and what the shape of one cell says. Every stage builds on this package."""
