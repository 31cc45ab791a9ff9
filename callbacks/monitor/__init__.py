"""The Monitor page. Importing a module registers its callbacks."""

from callbacks.monitor import export, replay, results  # noqa: F401
