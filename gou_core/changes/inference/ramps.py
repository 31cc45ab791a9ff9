"""Large lasting moves: ramps in a series' level, found by least squares. They describe, not prove.

A ramp is flat, then a straight move from `start` to `end`, and then flat. What is plain on a chart
is told whatever its p-value, which only says how often a series with no change has as clean a one.
"""

from typing import NamedTuple

import numpy as np

from gou_core.arrays import Floats, Integers
from gou_core.changes.inference.sizes import values_across
from gou_core.inference.calibration import p_value_of
from gou_core.inference.jumps import LASTS, RIVALS, USUAL
from gou_core.inference.null_series import cautious_pull
from gou_core.model.recursion import autoregress
from gou_core.model.scale import rounding

MOST_RAMPS = 3
REPLICATES = 99
_MOST_TRIED = 5  # since what fits the whole series best may not be what stands out
_LEAST_SHARE = 0.15  # of the variance that earlier ramps leave
_LEAST_SIZE = 1.7  # in sd of what all ramps leave
_WANDERS = 3.0  # the sd of what is left, in that of one step
_WIDEST = 0.1  # of the series
_MARGIN = 0.05  # of the series: the stretch beside a ramp that it is dated and sized by
_BLOCKS = 300
_SUDDEN = 8.0  # sd of the usual move over as many steps
_USUAL_IN_SD = 1.28  # the `USUAL` quantile of normal sizes
_FRESH = (10, 63)  # the fewest and most last steps in which a move is too early to judge

Picked = dict[tuple[int, int], Floats]  # by a ramp's ends, what the earlier ones left of the series


class Ramp(NamedTuple):
    start: int  # the last observation before it
    end: int  # the first after it
    before: float
    after: float
    p_value: float
    is_fresh: bool = False  # whether it is too near the end to say that it lasts


def lasting_moves(x: Floats) -> list[Ramp]:
    """Up to `MOST_RAMPS` moves in order of time, and then any sudden one near the end.

    The simulation has a seed of its own, so that a move reads the same under any settings.
    """
    x, fresh = _without_ticks(x), int(np.clip(len(x) * _MARGIN, *_FRESH))
    sudden = _sudden_move(x, fresh)
    earlier = x[: sudden.start + 1] if sudden else x
    found = _ramps(earlier) if len(earlier) > _FRESH[0] and np.ptp(earlier) > rounding(x) else []
    found = [each._replace(is_fresh=each.end >= len(x) - fresh) for each in sorted(found)]
    found += [sudden] if sudden else []
    sized = [_sized(x, each, found) for each in found]
    return [new for new, old in zip(sized, found, strict=True) if _goes_like(new, old)]


def _sized(x: Floats, ramp: Ramp, among: list[Ramp]) -> Ramp:
    """With values that the series had there, and that lie beyond no other move."""
    first, last = _around(len(x), ramp.start, ramp.end)
    first = max([first, *(other.end for other in among if other.end <= ramp.start)])
    last = min([last, *(other.start for other in among if other.start >= ramp.end)])
    before, after = values_across(x, ramp.start, ramp.end, first, last)
    return ramp._replace(before=before, after=after)


def _goes_like(one: Ramp, other: Ramp) -> bool:
    return (one.after - one.before) * (other.after - other.before) > 0


def _ramps(x: Floats) -> list[Ramp]:
    """The largest of the fitted ramps that show on the chart."""
    picked, has_trend = _picked(x)
    n, found = len(x), []
    columns = np.array(
        [np.ones(n), np.arange(n) * has_trend, *(_shape(n, *each) for each in picked)]
    )
    _, slope, *heights = fitted = np.linalg.lstsq(columns.T, x - x.mean())[0]
    scatter = (x - fitted @ columns).std()
    for (start, end), height in zip(picked, heights, strict=True):
        first, last = _around(n, start, end)
        before, after = float(np.median(x[first : start + 1])), float(np.median(x[end : last + 1]))
        by_trend = slope * (last + end - start - first) / 2
        # It must show nearby and in the whole fit, and be more than the trend's own doing.
        sizes = np.array([after - before, after - before - by_trend, height]) * np.sign(height)
        if sizes.min() > max(_LEAST_SIZE * scatter, abs(by_trend)):
            found.append(Ramp(start, end, before, after, 1.0))
    found.sort(key=lambda each: -abs(each.after - each.before))
    return [each._replace(p_value=_p_value(picked[each[:2]])) for each in found[:MOST_RAMPS]]


def _picked(x: Floats) -> tuple[Picked, bool]:
    """Ramps one at a time, each the best beside the earlier ones; and whether a trend beat one.

    Where the series wanders, a weak one stays if the next is strong: a fall and a later rise hide
    each other.
    """
    n, has_trend, kept = len(x), False, 0
    starts, ends = _candidates(n)
    columns: list[Floats] = [np.ones(n)]
    line, picked = np.arange(n) / n, Picked()
    while len(picked) < _MOST_TRIED and len(starts):
        span = np.linalg.qr(np.array(columns).T)[0].T
        left, slope = (each - (span @ each) @ span for each in (x - x.mean(), line))
        gains = _gains(left, starts, ends, span)
        best, by_line = int(gains.argmax()), (left @ slope) ** 2 / (slope @ slope + 1e-9)
        is_weak = max(gains[best], by_line) < _LEAST_SHARE * (left @ left)
        may_hide = len(picked) == kept and left.std() > _WANDERS * np.diff(x).std()
        if left.std() <= rounding(x) or (is_weak and not may_hide):
            break
        if by_line > gains[best] and not is_weak:
            columns, has_trend = [*columns, line], True
            continue
        start, end = _dated(x, starts[best], ends[best], picked)
        picked[start, end] = left
        kept = kept if is_weak else len(picked)
        columns.append(_shape(n, start, end))
        apart = (ends <= start) | (starts >= end)
        starts, ends = starts[apart], ends[apart]
    return dict(list(picked.items())[:kept]), has_trend


def _shape(n: int, start: int, end: int) -> Floats:
    return np.clip((np.arange(n) - start) / (end - start), 0, 1)


def _candidates(n: int) -> tuple[Integers, Integers]:
    """The starts and ends of ramps on a grid, with a few values on either side."""
    widths = np.unique(np.geomspace(1, max(_WIDEST * n, 1), 12).astype(int))
    starts, widths = np.meshgrid(np.arange(2, n, max(n // _BLOCKS, 1)), widths)
    inside = starts + widths < n - 2
    return starts[inside], (starts + widths)[inside]


def _gains(x: Floats, starts: Integers, ends: Integers, span: Floats | None = None) -> Floats:
    """The sum of squares that each ramp explains, in each row of x.

    x must be orthogonal to the orthonormal rows of `span`, which is by default the constant.
    """
    n, widths = x.shape[-1], ends - starts
    span = np.full((1, n), n**-0.5) if span is None else span

    def products(rows: Floats) -> Floats:
        # A ramp is the mean of the steps at each of its positions, and those give tail sums.
        tails = rows.sum(axis=-1, keepdims=True) - rows.cumsum(axis=-1)
        sums = tails.cumsum(axis=-1) - tails
        return (sums[..., ends] - sums[..., starts]) / widths

    squares = n - 1 - ends + (widths + 1) * (2 * widths + 1) / (6 * widths)
    return products(x) ** 2 / np.maximum(squares - np.sum(products(span) ** 2, axis=0), 1e-6)


def _around(n: int, start: int, end: int) -> tuple[int, int]:
    """The first and last observation of the stretch around a ramp."""
    margin = max(int(_MARGIN * n), 5)
    return max(start - margin, 0), min(end + margin, n - 1)


def _dated(x: Floats, start: int, end: int, others: Picked) -> tuple[int, int]:
    """The ramp that best fits the stretch around this one, up to any other, to the step."""
    first, last = _around(len(x), start, end)
    first = max([first, *(other[1] for other in others if other[1] <= start)])
    last = min([last, *(other[0] for other in others if other[0] >= end)])
    near = x[first : last + 1] - x[first : last + 1].mean()
    start, end, reach = start - first, end - first, len(near)
    while reach:
        stride = max(reach // 20, 1)
        offsets = np.arange(-(reach // stride), reach // stride + 1) * stride
        starts, ends = (each.ravel() for each in np.meshgrid(start + offsets, end + offsets))
        fits = (starts >= 0) & (starts < ends) & (ends < len(near))
        fits &= ends - starts <= max(_WIDEST * len(x), 1)
        best = int(_gains(near, starts[fits], ends[fits]).argmax())
        start, end, reach = int(starts[fits][best]), int(ends[fits][best]), 2 * (stride - 1)
    return int(first + start), int(first + end)


def _p_value(x: Floats) -> float:
    """How often a series with these steps, under random signs, has as clean a ramp.

    It works on the means of blocks. The few largest steps are cut to the size of the next, since
    a jump would else be its own excuse.
    """
    edges = np.linspace(0, len(x), min(len(x), _BLOCKS) + 1).astype(int)
    means = np.add.reduceat(x, edges[:-1]) / np.diff(edges)
    level, steps = means[:-1] - means[:-1].mean(), np.diff(means)
    pull = cautious_pull(-(level @ steps) / (level @ level or 1), len(steps))
    sizes = np.abs(steps + pull * level)
    sizes = sizes.clip(max=np.sort(sizes)[-RIVALS - 1])
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (REPLICATES, len(means)))
    # One run makes all the series, each of which starts anew at 0.
    keep = np.tile(np.append(0.0, np.full(len(sizes), 1 - pull)), REPLICATES)
    drawn = autoregress(0.0, keep, (signs * np.append(0.0, sizes)).ravel())[1:]
    rows = np.vstack([means, drawn.reshape(signs.shape)])
    rows -= rows.mean(axis=1, keepdims=True)
    starts, ends = (each[::3] for each in _candidates(len(means)))
    shares = _gains(rows, starts, ends).max(axis=1) / (np.sum(rows**2, axis=1) + 1e-300)
    return p_value_of(shares[0], shares[1:])


def _sudden_move(x: Floats, fresh: int) -> Ramp | None:
    """The sharpest move in the `fresh` last steps that is far beyond usual, and still there.

    Its p-value is the share of earlier stretches of that length with as large a move.
    """
    n, found = len(x), []
    earlier = x[: n - fresh]
    for span in (span for span in (1, 2, 4, 8, 16) if span < min(fresh, len(earlier) / 2)):
        sizes = np.abs(earlier[span:] - earlier[:-span])
        usual = max(_usual(sizes), _usual(sizes[-2 * fresh :]), rounding(x))
        starts = np.arange(n - fresh - 1, n - span - 1)
        moves = x[starts + span] - x[starts]
        for start in starts[np.abs(moves) > _SUDDEN * usual].tolist():
            before, move = (
                np.median(x[max(start - fresh, 0) : start + 1]),
                x[start + span] - x[start],
            )
            if ((x[start + span :] - before) / move).min() > LASTS:
                rivals = np.maximum.reduceat(sizes, np.arange(0, len(sizes), fresh))
                after, p_value = np.median(x[start + span :]), p_value_of(abs(move), rivals)
                ramp = Ramp(start, start + span, float(before), float(after), p_value, True)
                found.append((abs(move) / span**0.5, ramp))
    return max(found)[1] if found else None


def _usual(sizes: Floats) -> float:
    """The sd of moves of these sizes, leaving out those of 0."""
    return float(np.quantile(sizes[sizes > 0], USUAL)) / _USUAL_IN_SD if sizes.any() else 0.0


def _without_ticks(x: Floats) -> Floats:
    """x with each value that lies far outside both of its neighbours put back between them."""
    usual = np.quantile(np.abs(np.diff(x)), USUAL) / _USUAL_IN_SD
    between = x[1:-1].clip(np.minimum(x[:-2], x[2:]), np.maximum(x[:-2], x[2:]))
    inner = np.where(np.abs(x[1:-1] - between) > _SUDDEN * usual, between, x[1:-1])
    return np.concatenate([x[:1], inner, x[-1:]])
