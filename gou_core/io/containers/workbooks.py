"""Excel and OpenDocument workbooks, and Stata and Parquet files, to grids."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from gou_core.errors import InputError
from gou_core.io.cells.grid import Grid
from gou_core.io.limits import ReadLimits

_WORKER = Path(__file__).with_name("workbook_worker.py")
_SECONDS = 20
_REFUSALS = {
    "password": "The {} is protected by a password. Save a copy without one.",
    "memory": "The {} spans too many cells or rows, perhaps because of a stray one far from the "
    "data. Copy only the columns and dates you need to a new file, or save them as CSV.",
    "damage": "The {} is cut off or damaged, or not a spreadsheet. Download it again.",
    "time": "The {} takes too long to open. Try again, or save the data as CSV.",
    "periods": "The {} has periods that cannot be dated. Save them as dates, with to_timestamp().",
}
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
    # Only the worker learns how much work a packed file is, so it sets its own deadlines.
    allowance = [limits.max_rows, limits.max_cells, 4 * limits.max_bytes, _SECONDS]
    worker = subprocess.run(
        [_python(), "-P", "-S", str(_WORKER), kind, json.dumps(allowance)],
        input=data,
        capture_output=True,
        env=os.environ | _FRUGAL | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        check=False,
    )
    if worker.returncode:
        complaint = worker.stderr.decode(errors="replace")
        if "Timeout (" in complaint:
            raise InputError(_REFUSALS["time"].format(kind))
        if "ModuleNotFoundError" in complaint or "ImportError" in complaint:
            raise ImportError(f"The workbook parser did not start:\n{complaint}")
        is_sound = data.startswith(b"PK")  # its checksums were verified on unpacking
        too_large = "limit exceeded" in complaint or (is_sound and "memory allocation" in complaint)
        raise InputError(_REFUSALS["memory" if too_large else "damage"].format(kind))
    answer = json.loads(worker.stdout)
    if isinstance(answer, str):
        raise InputError(_REFUSALS[answer].format(kind))
    return [
        Sheet(name, Grid(text, "row", value_labels=labels), visible)
        for name, visible, text, labels in answer
    ]
