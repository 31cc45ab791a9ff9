"""Changes within h of an end of the series, where no search may put one."""

import math

from gou_core.changes.inference.date_sets import inflation_of, split_gains
from gou_core.changes.result import Result

_STRICTER = 1.2  # than the search's penalty or SIC, since a few steps are easily fitted


def hidden_changes(result: Result) -> tuple[bool, bool]:
    """Whether a change seems to lie within h of the start, and of the end.

    Either the nearest change point would fit better there, or one more would.
    """
    likelihood, n, h = result.model.likelihood, result.model.n, result.min_length
    shortest, points = result.model.shortest_regime, result.change_points
    needed = _STRICTER * likelihood.parameters * max(result.penalty, math.log(n)) / 2
    table, found = likelihood.table_for(points), []
    for side, segment in enumerate((result.segments[0], result.segments[-1])):
        start, end = segment.start, segment.end
        first, last = (n - h + 1, n) if side else (0, h - 1)
        first, last = max(first, start + shortest), min(last, end - shortest)
        gain = split_gains(likelihood, table, start, end, first, last).max(initial=0.0)
        hidden = gain > needed * inflation_of(likelihood, start, end)
        if points and result.settings.change_points is None:
            profile = result.profiles[-side]
            hidden |= profile.beyond[side] > profile.gains.max() + profile.inflation
        found.append(bool(hidden))
    return found[0], found[1]
