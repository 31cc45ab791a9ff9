"""One change or a trend in a few words."""

import math
from typing import NamedTuple

from gou_core.changes.difference import Difference, trend_of
from gou_core.changes.kinds import KINDS
from gou_core.changes.kinds.base import Pair
from gou_core.changes.result import Result
from gou_core.present.formatting import digits_apart, number

_ROUNDING = 1e-12  # of a difference


class Clause(NamedTuple):
    """Such as "level" and "up from 1 to 2", or "calmer" alone."""

    subject: str
    rest: str = ""  # its size
    title: str = "Level"  # the plain name of a change of drift of which it is the main clause

    def __str__(self) -> str:
        return f"{self.subject} {self.rest}".rstrip()


def what_changed(difference: Difference) -> str:
    return ", ".join(map(str, clauses_of(difference)))


def clauses_of(difference: Difference) -> list[Clause]:
    """What changed, as clauses with the main one first."""
    kind = KINDS[difference.kind]
    told = Difference(kind.name, difference.values, log=difference.log)._replace(
        **{name: getattr(difference, name) for name in kind.told_with}
    )
    parts = [Clause(f"another effect of {name}", title="Effect") for name in told.effects]
    if told.hedges:
        parts.append(Clause("hedge ratio", from_to(told.hedges), "Hedge ratio"))
    if "values" in kind.told_with:
        parts.append(sized(told))
    if told.slopes:
        before, after = (_yearly(slope, told.log) for slope in told.slopes)
        parts.append(Clause("trend", f"from {before} to {after} a year", "Trend"))
    if told.levels and not told.hedges:
        parts.append(Clause("level", up_or_down(told.levels)))
    if told.course:
        parts.append(Clause("rise" if told.size > 0 else "fall", from_to(told.course)))
    if told.turn:
        parts.append(Clause(told.turn, title="Speed"))
    elif told.speed:
        parts.append(Clause(f"{'faster' if told.speed > 0 else 'slower'} reversion", title="Speed"))
    if told.noise:
        parts.append(Clause("more volatile" if told.noise > 0 else "calmer"))
    return parts or [sized(told)]


def sized(difference: Difference) -> Clause:
    """The change's size, in the words of its kind."""
    kind = KINDS[difference.kind]
    return Clause(kind.noun, f"{up_or_down(difference.values, kind.digits)} {kind.unit}".rstrip())


def up_or_down(pair: Pair, fewest_digits: int = 3) -> str:
    return f"{'up' if pair[1] > pair[0] else 'down'} {from_to(pair, fewest_digits)}"


def from_to(pair: Pair, fewest_digits: int = 3) -> str:
    """ "from a to b", in enough digits that rounding cannot blur their difference."""
    digits = digits_apart(pair, fewest_digits)
    before, after = (0.0 if abs(v) < _ROUNDING * abs(pair[1] - pair[0]) else v for v in pair)
    return f"from {number(before, digits)} to {number(after, digits)}"


def present_trend(result: Result) -> str:
    slope, _ = trend_of(result, result.estimates[-1])
    size = "" if math.isnan(slope) else f", now of {_yearly(slope, result.model.sample.log)} a year"
    return f"It has a trend{size}."


def _yearly(slope: float, log: bool) -> str:
    size = f"{number(100 * math.expm1(min(slope, 99)), 2)}%" if log else number(slope, 2)
    return f"+{size}" if slope > 0 else size
