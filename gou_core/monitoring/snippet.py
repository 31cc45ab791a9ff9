"""Python that repeats a monitor through the public interface."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gou_core.arrays import Integers
from gou_core.monitoring.running import Split
from gou_core.phrases import printable
from gou_core.present.code import call_of, printing


def monitor_script(loading: str, split: Split, overrides: Mapping[str, Any]) -> str:
    """The script cuts by position, since pandas reads a label otherwise than `start` and `end`."""
    positions, known, is_spread = (
        split.positions,
        len(split.history.series),
        split.against is not None,
    )
    names, lines = ["series", "other"] if is_spread else ["series"], [loading]
    if is_spread:
        lines.append("series, other = gou.fit_at(series, [], against=other).legs  # common dates")
    if span := ", ".join(
        f"{end}={overrides[end]!r}" for end in ("start", "end") if end in overrides
    ):
        kept = _indexer(positions, is_open="end" not in overrides)
        lines += [f"{name} = {name}.iloc[{kept}]  # {printable(span)}" for name in names]
    past, new = ([f"{name}.iloc[{part}]" for name in names] for part in (f":{known}", f"{known}:"))
    past[1:] = [f"against={leg}" for leg in past[1:]]
    keywords = {name: value for name, value in overrides.items() if name not in ("start", "end")}
    lines += [
        f"watch = {call_of('gou.monitor', past, keywords)}",
        f"watch.update({', '.join(new)})",
    ]
    return printing("\n".join(lines), "watch.summary()")


def _indexer(positions: Integers, is_open: bool) -> str:
    """Code for `.iloc` that picks these positions. They can skip, as when clocks go back."""
    runs = np.split(positions, np.flatnonzero(np.diff(positions) > 1) + 1)
    if len(runs) == 1:
        return f"{positions[0]}:{'' if is_open else positions[-1] + 1}"
    return f"[{', '.join(f'*range({run[0]}, {run[-1] + 1})' for run in runs)}]"
