"""Excel and OpenDocument workbooks to grids."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from gou_core.errors import InputError
from gou_core.io.cells.grid import Grid

_WORKER = Path(__file__).with_name("workbook_worker.py")
_SECONDS = 10
_SECONDS_PER_MEGABYTE = 10
_REFUSALS = {
    "password": "The workbook is protected by a password. Save a copy without one.",
    "memory": "The workbook spans too many cells, perhaps because of a stray one far from the "
    "data. Copy the data to a new workbook, or save it as CSV.",
    "damage": "The workbook is cut off or damaged, or not a spreadsheet. Download it again.",
    "time": "The workbook takes too long to open, and may be damaged. Save the data as CSV.",
}


@dataclass(frozen=True)
class Sheet:
    name: str
    grid: Grid
    visible: bool = True


def read_workbook(data: bytes) -> list[Sheet]:
    try:
        worker = subprocess.run(
            [sys.executable, "-P", "-S", str(_WORKER)],
            input=data,
            capture_output=True,
            timeout=_SECONDS + _SECONDS_PER_MEGABYTE * len(data) / 1e6,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(_REFUSALS["time"]) from None
    if worker.returncode:
        complaint = worker.stderr.decode(errors="replace")
        if "ModuleNotFoundError" in complaint or "ImportError" in complaint:
            raise ImportError(f"The workbook parser did not start:\n{complaint}")
        is_sound = data.startswith(b"PK")  # its checksums were verified on unpacking
        too_large = is_sound and ("memory allocation" in complaint or "limit exceeded" in complaint)
        raise InputError(_REFUSALS["memory" if too_large else "damage"])
    answer = json.loads(worker.stdout)
    if isinstance(answer, str):
        raise InputError(_REFUSALS[answer])
    return [Sheet(name, Grid(text, "row"), visible) for name, visible, text in answer]
