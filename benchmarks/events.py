"""`python -m benchmarks.events FOLDER [-v]`: real series with documented changes, and controls.

The folder holds `index.csv` and a file for each series. Its dates and windows are model-labelled
from public history, so a change at another date is not thereby false.
"""

import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import gou_core as gou
from benchmarks.measuring import show
from gou_core.changes.running import run_given
from gou_core.data.dataset import Dataset


class Case(NamedTuple):
    name: str
    group: str  # "dated", "gradual" or "control"
    series: pd.Series
    dates: list[pd.Timestamp]
    tolerance: pd.Timedelta


def cases(folder: Path) -> Iterator[Case]:
    for row in pd.read_csv(folder / "index.csv", keep_default_na=False).to_dict("records"):
        series = pd.read_csv(folder / f"{row['name']}.csv", index_col=0, parse_dates=True).iloc[
            :, 0
        ]
        dates = [pd.Timestamp(date) for date in row["dates"].split(";") if date]
        tolerance = pd.Timedelta(days=float(row["tolerance_days"] or 0))
        yield Case(row["name"], row["group"], series, dates, tolerance)


def _by_ruptures(series: pd.Series) -> Any:
    import ruptures

    values = ((series - series.mean()) / series.std()).to_numpy()
    return series.index[ruptures.KernelCPD("rbf").fit(values).predict(pen=10)[:-1]]


def _as_the_page(series: pd.Series, published: bool) -> Any:
    return run_given(Dataset(series.astype(float)), {"published": published}).change_dates


METHODS: dict[str, Callable[[pd.Series], Any]] = {
    "The automatic model": lambda series: gou.detect_auto(series).change_dates,
    'The same with `kinds="drift"`': lambda series: (
        gou.detect_auto(series, kinds="drift").change_dates
    ),
    "The paper's model": partial(_as_the_page, published=False),
    "The same as published": partial(_as_the_page, published=True),
    "ruptures, rbf kernel, penalty 10": _by_ruptures,
}


def scores(method: str, folder: Path) -> dict[str, np.ndarray]:
    """By group: the events found, the events, the changes reported, the series with any, all."""
    totals: dict[str, np.ndarray] = {}
    for case in cases(folder):
        found = list(METHODS[method](case.series))
        hits = [any(abs(each - date) <= case.tolerance for each in found) for date in case.dates]
        counts = np.array([sum(hits), len(hits), len(found), bool(found), 1])
        totals[case.group] = totals.get(case.group, 0) + counts
    return totals


def described(folder: Path) -> tuple[int, int, float, float]:
    """Of the documented dates, those named and all; the moves a series, and the dates they cover.

    A date is named if it lies in a move or by a change that holds up, give or take its tolerance.
    """
    named, counts, covered = [], [], []
    for case in (each for each in cases(folder) if each.dates):
        fit, labels, slack = gou.detect_auto(case.series), case.series.index, case.tolerance
        moves = [(a - slack, b + slack) for a, b in fit.moves()[["start", "end"]].to_numpy()]
        spans = moves + [(date - slack, date + slack) for date in fit.change_dates]
        named += [any(first <= date <= last for first, last in spans) for date in case.dates]
        inside = sum(((labels >= a) & (labels <= b) for a, b in moves), np.zeros(len(labels)))
        counts.append(len(moves))
        covered.append(np.mean(inside > 0))
    return sum(named), len(named), float(np.mean(counts)), float(np.mean(covered))


def time_of_moves(folder: Path) -> float:
    """As a share of `detect_auto`'s, over all the series."""
    fitting = moving = 0.0
    for case in cases(folder):
        start, fit = time.perf_counter(), gou.detect_auto(case.series)
        middle, _ = time.perf_counter(), fit.moves()
        fitting, moving = fitting + middle - start, moving + time.perf_counter() - middle
    return moving / fitting


def monitored(case: Case) -> int | None:
    """The delay of the first alarm, which is negative if it came early. A control has no event."""
    x = case.series
    before, after = (20, 60) if len(x) > 500 else (6, 12)
    if case.group == "control":
        event, before, after = int(0.6 * len(x)), 0, 249
    else:
        event = int(x.index.searchsorted(case.dates[0]))
    history = x.iloc[max(event - before - 750, 0) : max(event - before, 0)]
    if len(history) < 60:
        raise LookupError(case.name)
    alarm = gou.monitor(history).update(x.iloc[event - before : event + after + 1])
    return alarm.position - before if alarm else None


def monitor_scores(folder: Path) -> tuple[list[int], int, int]:
    """The delays at the events that alarm, how many were watched, and the controls that alarm."""
    outcomes: dict[str, list[int | None]] = {"dated": [], "control": []}
    for case in (each for each in cases(folder) if each.group in outcomes):
        with suppress(LookupError):
            outcomes[case.group].append(monitored(case))
    delays = [delay for delay in outcomes["dated"] if delay is not None and delay >= 0]
    return delays, len(outcomes["dated"]), sum(each is not None for each in outcomes["control"])


def _row(method: str, folder: Path) -> list[str]:
    dated, gradual, control = map(
        scores(method, folder).__getitem__, ("dated", "gradual", "control")
    )
    shares = (dated[:2], gradual[:2], control[3:])
    cells = ["{} of {}".format(*pair) for pair in shares]
    return [method, cells[0], str(dated[2]), *cells[1:]]


if __name__ == "__main__":
    warnings.simplefilter("ignore", gou.ModelWarning)
    folder = Path(sys.argv[1])
    for case in cases(folder) if "-v" in sys.argv else ():
        verdict = gou.detect_auto(case.series).summary().partition("\n\nSeries  ")[0]
        print(f"{case.name}: {', '.join(str(date.date()) for date in case.dates)}\n{verdict}\n")
    header = [
        "",
        "Dated events found",
        "Changes in those series",
        "Gradual ones",
        "Controls flagged",
    ]
    show(header, (_row(method, folder) for method in METHODS))
    named, dates, moves, covered = described(folder)
    show(
        ["Documented dates named", "Moves a series", "Dates that they cover", "Their time"],
        [[f"{named} of {dates}", f"{moves:.1f}", f"{covered:.0%}", f"{time_of_moves(folder):.0%}"]],
    )
    delays, watched, controls = monitor_scores(folder)
    show(
        ["", "Alarms at dated events", "Median delay", "Alarms in controls"],
        [["The monitor", f"{len(delays)} of {watched}", f"{np.median(delays):g}", str(controls)]],
    )
