"""Putting observations in order of time, with one value for each."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gou_core.arrays import Floats, Integers, Mask
from gou_core.data.calendar import clocks_may_go_back
from gou_core.io.cells.grid import Grid
from gou_core.io.dates.calendar_math import DAY, HOUR, shifted, spelled, steps_between
from gou_core.io.read_log import ReadLog
from gou_core.io.reading import AmbiguityError
from gou_core.settings.reading import DUPLICATES


@dataclass(frozen=True)
class Observations:
    """Values with `keys` that order them in time, `labels` to show, and their grid `rows`."""

    labels: NDArray[Any]
    keys: NDArray[Any]
    values: Floats
    rows: Integers

    @property
    def is_dated(self) -> bool:
        return self.labels.dtype.kind == "M"

    def take(self, chosen: Integers | Mask | slice) -> "Observations":
        return Observations(
            self.labels[chosen], self.keys[chosen], self.values[chosen], self.rows[chosen]
        )

    def label(self, position: int) -> str:
        label = self.labels[position]
        return spelled(label) if self.is_dated else f"{label:.10g}"


def in_order(found: Observations, grid: Grid, log: ReadLog) -> Observations:
    steps = np.diff(found.keys)
    if (steps < 0).sum() > (steps > 0).sum():
        found = found.take(slice(None, None, -1))
        log.notes.append("The file has the newest row first; the series runs oldest first.")
    if found.is_dated:
        found = _with_repeated_hours(_in_one_zone(found, log), log)
    steps = np.diff(found.keys)
    if (steps < 0).any():
        position = int(np.argmax(steps < 0))
        if not _has_newest_day_first(found):
            log.warnings.append(
                f"The rows are not in order of time, and were sorted: {found.label(position + 1)} "
                f"({grid.place(found.rows[position + 1])}) comes next to {found.label(position)}."
            )
        found = found.take(np.argsort(found.keys, kind="stable"))
    found = _without_duplicates(found, grid, log)
    if found.is_dated and (steps_between(found.labels) < 0).any():
        log.notes.append(
            "When the clocks go back, the repeated hour keeps its place in time and carries the "
            "last label of the hour before it."
        )
        found = replace(found, labels=np.maximum.accumulate(found.labels))
    return found


def _has_newest_day_first(found: Observations) -> bool:
    """Whether the days, or the years, run backwards while the rows within each run forwards."""
    units = ("M8[D]", "M8[Y]") if found.is_dated else ()
    steps = (np.diff(found.labels.astype(unit).view(np.int64)) for unit in units)
    return any(
        s.sum() < 0 and (s <= 0).all() and (np.diff(found.keys)[s == 0] >= 0).all() for s in steps
    )


def _in_one_zone(found: Observations, log: ReadLog) -> Observations:
    """Convert the labels to UTC if they come from several time zones."""
    wall = found.labels.view(np.int64)
    offsets = wall - found.keys
    changes = np.abs(np.diff(offsets))
    if changes.max(initial=0) <= HOUR or not np.ptp(wall % DAY):
        return found
    log.notes.append("The times come from several time zones, and were converted to UTC.")
    return replace(found, labels=shifted(found.labels, -offsets))


def _with_repeated_hours(found: Observations, log: ReadLog) -> Observations:
    """Add an hour to the keys wherever the clocks go back, so that no key repeats."""
    keys = found.keys
    if (np.diff(keys) > 0).all():
        return found
    order = np.argsort(keys, kind="stable")
    steps = np.diff(keys[order])
    if not steps.any() or np.median(steps[steps > 0]) > HOUR:
        return found
    again = order[1:][steps == 0]
    hours = np.unique(keys[again] // HOUR)
    days, counts = np.unique(hours // 24, return_counts=True)
    hours = hours[np.isin(hours // 24, days[counts == 1])]
    hours = hours[clocks_may_go_back((hours * HOUR).view("datetime64[us]"))]
    if not len(hours):
        return found
    second_pass = np.zeros(len(keys), bool)
    second_pass[again[np.isin(keys[again] // HOUR, hours)]] = True
    log.notes.append("The hour that repeats when the clocks go back was kept twice.")
    return replace(found, keys=keys + HOUR * (np.searchsorted(hours, keys // HOUR) + second_pass))


def _without_duplicates(found: Observations, grid: Grid, log: ReadLog) -> Observations:
    same = np.diff(found.keys) == 0
    if not same.any():
        return found
    rule = log.options.duplicates
    conflicts = np.flatnonzero(same & (found.values[1:] != found.values[:-1]))
    if rule is None and len(conflicts):
        at = int(conflicts[0])
        first, second = (
            f"{found.values[i]:.15g} on {grid.place(found.rows[i])}" for i in (at, at + 1)
        )
        count = len(np.unique(found.keys[conflicts]))
        others = f" There are {count:,} such conflicts." if count > 1 else ""
        damage = log.damage and f" {log.damage}"
        raise AmbiguityError(
            f"{found.label(at)} has different values: {first} and {second}.{others}{damage} "
            "Set duplicates to last, first, mean or keep (to keep them all).",
            "duplicates",
            tuple(DUPLICATES.items()),
        )
    log.decide("duplicates", rule or "first", DUPLICATES, "The repeats have equal values.")
    if rule == "keep":
        return found
    starts = np.flatnonzero(np.concatenate(([True], ~same)))
    sizes = np.diff(starts, append=len(found.keys))
    by_line = np.lexsort((found.rows, found.keys))  # first and last as in the file
    kept = by_line[starts + sizes - 1 if rule == "last" else starts]
    log.drop("repeated date", grid.lines[np.delete(found.rows, kept)])
    single = found.take(kept)
    if rule == "mean":
        shares = found.values / np.repeat(sizes, sizes)
        return replace(single, values=np.add.reduceat(shares, starts))
    return single
