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
_SECONDS = 10
_SECONDS_PER_MEGABYTE = 10
_REFUSALS = {
    "password": "The {} is protected by a password. Save a copy without one.",
    "memory": "The {} spans too many cells, perhaps because of a stray one far from the "
    "data. Copy the data to a new file, or save it as CSV.",
    "damage": "The {} is cut off or damaged, or not a spreadsheet. Download it again.",
    "time": "The {} takes too long to open, and may be damaged. Save the data as CSV.",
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
    """Under uWSGI or mod_wsgi, `sys.executable` is the server."""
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
    try:
        worker = subprocess.run(
            [_python(), "-P", "-S", str(_WORKER), kind, str(limits.max_bytes)],
            input=data,
            capture_output=True,
            timeout=_SECONDS + _SECONDS_PER_MEGABYTE * len(data) / 1e6,
            env=os.environ | _FRUGAL | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(_REFUSALS["time"].format(kind)) from None
    if worker.returncode:
        complaint = worker.stderr.decode(errors="replace")
        if "ModuleNotFoundError" in complaint or "ImportError" in complaint:
            raise ImportError(f"The workbook parser did not start:\n{complaint}")
        is_sound = data.startswith(b"PK")  # its checksums were verified on unpacking
        too_large = is_sound and ("memory allocation" in complaint or "limit exceeded" in complaint)
        raise InputError(_REFUSALS["memory" if too_large else "damage"].format(kind))
    answer = json.loads(worker.stdout)
    if isinstance(answer, str):
        raise InputError(_REFUSALS[answer].format(kind))
    return [Sheet(name, Grid(text, "row"), visible) for name, visible, text in answer]
