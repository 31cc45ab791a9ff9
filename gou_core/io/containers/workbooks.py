"""Excel and OpenDocument workbooks, and Stata and Parquet files, to grids."""

import json
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from gou_core.errors import InputError
from gou_core.io.cells.grid import Grid
from gou_core.io.limits import ReadLimits

_WORKER = Path(__file__).with_name("workbook_worker.py")
_SECONDS = 120
# By what the worker or its parser wrote as it failed.
_REFUSALS = {
    "is encrypted": "The {} is protected by a password. Save a copy without one.",
    "MemoryError|limit exceeded|memory allocation": "The {} spans too many cells or rows, perhaps "
    "because of a stray one far from the data. Copy only the columns and dates you need to a new "
    "file, or save them as CSV.",
    "Cannot detect": "The {} is damaged, has a password, or spans too many cells. Copy the data "
    "to a new file, or save them as CSV.",
    "Refused: calendar": "The {} has dates in %tC or %tb. Convert them with cofC() or dofb().",
    r"Invalid frequency|period\[": "The {} has periods that cannot be dated. Save them as dates, "
    "with to_timestamp().",
    "": "The {} is cut off or damaged, or not a spreadsheet. Download it again.",
}
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")  # an xlsx with a password is packed as an xls
# Each thread of a numerical library reserves memory, of which the worker may have little.
_FRUGAL = {"OPENBLAS_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"}


@dataclass(frozen=True)
class Sheet:
    name: str
    grid: Grid
    visible: bool = True
    open_line: str = ""  # a text's last line, if it has no line end


def _python() -> str:
    """The interpreter's path. Under uWSGI or mod_wsgi, `sys.executable` is the server."""
    if Path(sys.executable).name.lower().startswith(("python", "pypy")):
        return sys.executable
    version = "python{}.{}".format(*sys.version_info)
    places = [
        Path(prefix, name)
        for prefix in (sys.prefix, sys.base_prefix)
        for name in (f"bin/{version}", "Scripts/python.exe", "python.exe")
    ]
    return str(next(filter(Path.exists, places), version))


def read_workbook(data: bytes, kind: str, limits: ReadLimits) -> list[Sheet]:
    if kind == "Parquet file" and not find_spec("pyarrow"):
        raise InputError(
            'Parquet needs an extra: in the project\'s folder, run pip install ".[parquet]". '
            "Or save the data as CSV."
        )
    if kind == "xls workbook" and _ENCRYPTED in data:
        raise InputError(_REFUSALS["is encrypted"].format("workbook"))
    allowance = map(str, [limits.max_rows, limits.max_cells, 4 * limits.max_bytes])
    try:
        worker = subprocess.run(
            [_python(), "-P", "-S", str(_WORKER), kind, *allowance],
            input=data,
            capture_output=True,
            env=os.environ | _FRUGAL | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            timeout=_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"The {kind} takes too long to open. Save the data as CSV.") from None
    if worker.returncode:
        complaint = worker.stderr.decode(errors="replace")
        if "ModuleNotFoundError" in complaint or "ImportError" in complaint:
            raise ImportError(f"The workbook parser did not start:\n{complaint}")
        cause = next(text for sign, text in _REFUSALS.items() if re.search(sign, complaint))
        raise InputError(cause.format(kind))
    return [
        Sheet(name, Grid(text, "row", value_labels=labels), visible)
        for name, visible, text, labels in json.loads(worker.stdout)
    ]
