"""Choosing the series, on every page that has one. Importing a module registers its callbacks."""

from callbacks.source import choosing, columns, own_files, upload  # noqa: F401
