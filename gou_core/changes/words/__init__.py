"""A result in sentences and text tables. Nothing here runs a search."""
