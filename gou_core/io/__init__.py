"""Bytes to a table to a series, with a report of what was done."""

from gou_core.io.files import open_file, read_file, read_series, read_table
from gou_core.io.limits import ReadLimits
from gou_core.io.raw import RawGrid, raw_grid
from gou_core.io.reader import OpenFile, read_bytes
from gou_core.io.reading import AmbiguityError, Decision, Dropped, Preview, Reading
from gou_core.settings.reading import ReadOptions

__all__ = [
    "AmbiguityError",
    "Decision",
    "Dropped",
    "OpenFile",
    "Preview",
    "RawGrid",
    "ReadLimits",
    "ReadOptions",
    "Reading",
    "open_file",
    "raw_grid",
    "read_bytes",
    "read_file",
    "read_series",
    "read_table",
]
