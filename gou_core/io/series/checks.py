"""Signs that a series is incomplete or damaged."""

from dataclasses import replace

import numpy as np

from gou_core.arrays import Floats, Mask
from gou_core.io.cells.grid import Grid
from gou_core.io.dates.calendar_math import DAY, steps_between
from gou_core.io.read_log import ReadLog
from gou_core.io.series.ordering import Observations
from gou_core.phrases import counted
from gou_core.settings.reading import MINUS_SIGNS

_MISSING_CODES = (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -999.25, -9999.0, -99999.0)
_MISSING_CODES_ABOVE = (999.9, 9999.0, 9999.9, 99999.0, 999999.0)
_SCALE_FACTOR = 5
_FEWEST_FOR_SPIKES = 30


def missing_codes(values: Floats) -> Mask:
    """Which values are codes for "no value", such as -999, far outside the range of the rest."""
    coded = np.isin(values, _MISSING_CODES + _MISSING_CODES_ABOVE)
    if not coded.any():
        return coded
    rest = values[~coded & np.isfinite(values)]
    if len(rest) < 3:
        return np.zeros(len(values), bool)
    low, high = rest.min(), rest.max()
    return coded & ((values < min(0, 2 * low)) | (values > max(0, 5 * high)))


def without_minus_marks(found: Observations, grid: Grid, log: ReadLog) -> Observations:
    """Drop minus signs that are only marks, as on CRSP's midpoints, or if the user asks.

    A real series passes near zero to change sign; a marked one keeps its size.
    """
    sizes, flips = np.abs(found.values), np.diff(found.values < 0)
    are_marks = len(sizes) > 9 and flips.any() and len(np.unique(sizes)) > 3
    are_marks = (
        are_marks and (np.abs(np.diff(sizes))[flips] / (sizes[1:][flips] + 1e-300)).mean() < 0.15
    )
    if not (rule := log.options.minus_signs or (are_marks and flips.sum() > 1 and "drop")):
        return found
    log.decide("minus_signs", rule, MINUS_SIGNS, "Without them the values join up.")
    if rule == "drop" and not log.options.minus_signs:
        first = int((found.values < 0).argmax())
        log.warnings.append(
            f"The minus of {counted((found.values < 0).sum(), 'value')} was taken for a mark and "
            f"dropped, first {found.values[first]:.10g} on {grid.place(found.rows[first])}. If "
            "they are negative, set minus signs to keep."
        )
    return replace(found, values=sizes) if rule == "drop" else found


def warn_of_gaps(found: Observations, step: float, log: ReadLog) -> None:
    # Markets close for nights, weekends and, in some countries, ten days of holidays.
    longest = max(2.5 * step, 5 * DAY if step < 0.9 * DAY else 14 * DAY)
    if step >= 6 * DAY:
        longest = 3.5 * step
    steps = steps_between(found.labels)
    gaps = int((steps > longest).sum())
    if gaps:
        at = int(steps.argmax())
        log.warn(
            f"The dates have {counted(gaps, 'long gap')}, of up to {steps[at] // DAY:,} days "
            f"(from {found.label(at)} to {found.label(at + 1)}).",
            doubts_the_reading=False,
        )


def warn_of_jumps(found: Observations, grid: Grid, log: ReadLog) -> None:
    if len(found.values) < 5:
        return
    with np.errstate(all="ignore"):
        jumps = np.flatnonzero(_jumps(found.values))
    if len(jumps):
        at = int(jumps[0])
        before, after = found.values[at : at + 2]
        when = f"{found.label(at + 1)}, " if found.is_dated else ""
        sizes = np.sort(np.abs(found.values[[jumps, jumps + 1]]), axis=0)
        log.warn(
            f"The values make {counted(len(jumps), 'jump')} far beyond their usual moves, first "
            f"from {before:.10g} to {after:.10g} ({when}{grid.place(found.rows[at + 1])}). If that "
            "is not real, look for a lost decimal mark, a change of unit or a shifted column.",
            # Markets have halved in a day, and changed sign. A misreading changes the scale.
            doubts_the_reading=bool((sizes[1] >= _SCALE_FACTOR * sizes[0]).any()),
        )


def _jumps(values: Floats) -> Mask:
    moves = np.abs(np.diff(values))
    moved = moves > 0
    if moved.sum() < 3:
        return np.zeros(len(moves), bool)
    sizes = np.abs(values)
    larger, smaller = np.maximum(sizes[1:], sizes[:-1]), np.minimum(sizes[1:], sizes[:-1])
    relative = moves / larger
    # A change of scale, in a series that keeps clear of zero and moves little beside its level.
    crosses_zero = min((values < 0).sum(), (values > 0).sum()) >= 3
    jumps = (larger >= _SCALE_FACTOR * smaller) & ~crosses_zero
    jumps &= (moves > 10 * np.median(moves[moved])) & (np.median(relative[moved]) < 0.06)
    if moved.sum() >= _FEWEST_FOR_SPIKES:
        # A jump is outsized both as a difference and as a ratio. Markets do jump by a third and
        # stay there, so a step of that size counts only as one of two that cancel.
        is_large = moves > 12 * np.quantile(moves[moved], 0.95)
        cancel = np.abs(values[2:] - values[:-2]) < moves[:-1] / 4
        is_spike = np.append(cancel, False) | np.append(False, cancel)
        is_spike &= relative > 12 * np.quantile(relative[moved], 0.95)
        jumps |= is_large & (is_spike | (relative > 0.45))
    return jumps


def note_signs(found: Observations, grid: Grid, log: ReadLog) -> None:
    low = np.flatnonzero(found.values <= 0)
    if len(low):
        log.notes.append(
            f"Logs are off by default: the series has {counted(len(low), 'value')} of zero or "
            f"less, first {found.values[low[0]]:.10g} on {grid.place(found.rows[low[0]])}."
        )
