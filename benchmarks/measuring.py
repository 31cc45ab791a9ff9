"""What the benchmarks share: the Brent series, a timer, and a name for the machine."""

import os
import platform
import re
import statistics
import time
from collections.abc import Callable, Iterable, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

import gou_core as gou
from gou_core.parallel import core_count


def brent() -> pd.Series:
    """Daily Brent from 1993 to 2015, or WTI in its place if the reference data are not at hand."""
    if folder := os.environ.get("GOU_REFERENCE_DATA"):
        return gou.read_series(Path(folder) / "reference" / "brent_spot_1993_2015.csv").rename(
            "Brent"
        )
    print("GOU_REFERENCE_DATA is not set, so WTI stands in for Brent.\n")
    return gou.load_example("wti").loc["1993-03-18":"2015-09-25"]


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The median seconds, and the last outcome."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        outcome = work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), outcome


def in_turns(works: Mapping[str, Callable[[], Any]], repeats: int) -> dict[str, float]:
    """The median seconds of each, once warm. They take turns, so that a busy spell slows all."""
    rounds = [[timed(work, 2)[0] for work in works.values()] for _ in range(repeats)]
    return dict(zip(works, map(statistics.median, zip(*rounds, strict=True)), strict=True))


def time_text(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def show(header: list[str], rows: Iterable[list[str]]) -> None:
    """A Markdown table, each row as soon as it is measured."""
    for cells in chain([header, ["---"] * len(header)], rows):
        print(f"| {' | '.join(cells)} |", flush=True)
    print()


def show_machine() -> None:
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", details.read_text()) if details.exists() else None
    name = model[1] if model else platform.processor()
    print(f"{name}, {core_count()} cores, Python {platform.python_version()}.\n", flush=True)
