"""Bytes to a table to a series, with a report of what was done."""

from gou_core.io.files import read_file, read_series
from gou_core.io.limits import ReadLimits
from gou_core.io.reader import read_bytes
from gou_core.io.reading import AmbiguityError, Decision, Dropped, Preview, Reading
from gou_core.settings.reading import ReadOptions

__all__ = [
    "AmbiguityError",
    "Decision",
    "Dropped",
    "Preview",
    "ReadLimits",
    "ReadOptions",
    "Reading",
    "read_bytes",
    "read_file",
    "read_series",
]
