"""`python -m gou_core` is the `gou` command."""

from gou_core.cli import launch

launch()
