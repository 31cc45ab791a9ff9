"""Text in cells, and what the shape of one cell says. Every later stage builds on this."""
