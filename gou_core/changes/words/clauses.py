"""One event in a few words."""

from typing import NamedTuple

from gou_core.changes.event import DRIFT, JUMP, MOVE, VOLATILITY, Difference, Event, Pair
from gou_core.present.formatting import digits_apart, number

_ROUNDING = 1e-12  # of a difference
# What a kind's own size already says, or cannot be trusted beside it.
_UNTOLD = {JUMP: ("levels", "speed", "effects"), VOLATILITY: ("speed", "noise", "effects")}


class Clause(NamedTuple):
    """Such as "level" and "up from 1 to 2", or "calmer" alone."""

    subject: str
    rest: str = ""  # its size
    title: str = ""  # the plain name of an event of which it is the main clause, if not `subject`

    def __str__(self) -> str:
        return f"{self.subject} {self.rest}".rstrip()


def what_changed(event: Event) -> str:
    return ", ".join(map(str, clauses_of(event)))


def clauses_of(event: Event) -> list[Clause]:
    """What changed, with the main clause first."""
    if event.kind == MOVE:
        return [
            Clause(f"{'large' if event.is_fresh else 'lasting'} move", up_or_down(event.values))
        ]
    untold = {name: getattr(Difference(), name) for name in _UNTOLD.get(event.kind, ())}
    told = event.difference._replace(**untold)
    parts = [Clause(f"another effect of {name}", title="effect") for name in told.effects]
    if told.hedges:
        parts.append(Clause("hedge ratio", from_to(told.hedges)))
    if event.kind != DRIFT:
        size = up_or_down(event.values, 2 if event.kind == VOLATILITY else 3)
        parts.append(Clause(event.kind, size + " a step" * (event.kind == VOLATILITY)))
    if told.slopes:
        before, after = (yearly(slope, told.log) for slope in told.slopes)
        parts.append(Clause("trend", f"from {before} to {after} a year"))
    if told.levels and not told.hedges:
        parts.append(Clause("level", up_or_down(told.levels)))
    if told.course:
        parts.append(Clause("rise" if event.size > 0 else "fall", from_to(event.values)))
    if told.turn or told.speed:
        speed = f"{'faster' if told.speed > 0 else 'slower'} reversion"
        parts.append(Clause(told.turn or speed, title="speed"))
    if told.noise:
        parts.append(Clause("more volatile" if told.noise > 0 else "calmer", title=VOLATILITY))
    return parts


def up_or_down(pair: Pair, fewest_digits: int = 3) -> str:
    return f"{'up' if pair[1] > pair[0] else 'down'} {from_to(pair, fewest_digits)}"


def from_to(pair: Pair, fewest_digits: int = 3) -> str:
    """ "from a to b", in enough digits that rounding cannot blur their difference."""
    digits = digits_apart(pair, fewest_digits)
    before, after = (0.0 if abs(v) < _ROUNDING * abs(pair[1] - pair[0]) else v for v in pair)
    return f"from {number(before, digits)} to {number(after, digits)}"


def yearly(slope: float, log: bool) -> str:
    size = f"{number(100 * slope, 2)}%" if log else number(slope, 2)
    return f"+{size}" if slope > 0 else size
