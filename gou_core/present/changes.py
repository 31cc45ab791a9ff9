"""One change or a trend in a few words."""

import math

from gou_core.analyses.detect.difference import Difference, Pair, trend_of
from gou_core.analyses.detect.result import Result
from gou_core.analyses.detect.story import DRIFT, JUMP, VOLATILITY
from gou_core.present.formatting import number


def what_changed(difference: Difference) -> str:
    return ", ".join(clauses_of(difference))


def clauses_of(difference: Difference) -> list[str]:
    """What changed, as clauses with the main one first."""
    kind, rises = difference.kind, difference.size > 0
    parts = [f"another effect of {name}" for name in difference.effects if kind == DRIFT]
    if difference.hedges:
        parts.append(f"hedge ratio {from_to(difference.hedges)}")
    if kind == JUMP:
        parts.append(f"jump {'up' if rises else 'down'} {from_to(difference.values)}")
    elif kind == VOLATILITY:
        parts.append(
            f"volatility {'up' if rises else 'down'} {from_to(difference.values, 2)} a step"
        )
    if difference.slopes:
        before, after = (_yearly(slope, difference.log) for slope in difference.slopes)
        parts.append(f"trend from {before} to {after} a year")
    if (levels := difference.levels) and kind != JUMP and not difference.hedges:
        parts.append(f"level {'up' if levels[1] > levels[0] else 'down'} {from_to(levels)}")
    if difference.turn:
        parts.append(difference.turn)
    elif difference.speed and kind == DRIFT:
        parts.append("faster reversion" if difference.speed > 0 else "slower reversion")
    if difference.noise and kind != VOLATILITY:
        parts.append("more volatile" if difference.noise > 0 else "calmer")
    return parts or [average(difference)]


def average(difference: Difference) -> str:
    return f"average {'up' if difference.size > 0 else 'down'} {from_to(difference.values)}"


def from_to(pair: Pair, fewest_digits: int = 3) -> str:
    """ "from a to b", in enough digits that rounding cannot blur their difference."""
    before, after = (value if abs(value) > abs(pair[1] - pair[0]) / 100 else 0.0 for value in pair)
    digits = next((d for d in range(fewest_digits, 12) if _is_faithful(pair, d)), 3)
    return f"from {number(before, digits)} to {number(after, digits)}"


def _is_faithful(pair: Pair, digits: int) -> bool:
    return all(abs(float(f"{v:.{digits}g}") - v) <= abs(pair[1] - pair[0]) / 12 for v in pair)


def present_trend(result: Result) -> str:
    slope, _ = trend_of(result, result.estimates[-1])
    size = "" if math.isnan(slope) else f", now of {_yearly(slope, result.model.sample.log)} a year"
    return f"It has a trend{size}."


def _yearly(slope: float, log: bool) -> str:
    size = f"{number(100 * math.expm1(min(slope, 99)), 2)}%" if log else number(slope, 2)
    return f"+{size}" if slope > 0 else size
