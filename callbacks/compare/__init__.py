"""The Compare page. Importing a module registers its callbacks."""

from callbacks.compare import export, opening, results  # noqa: F401
