"""Labels above a chart, pushed apart until none overlaps, with a line to each place they left."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from gou_core.arrays import Floats
from gou_core.present import theme

_CHARACTER, _GAP, _LINE = 6.8, 9, 15  # pixels
_LEADER, _FURTHEST = 9, 70
_MOST_TRIED = 60


class Label(NamedTuple):
    text: str
    x: Any
    share: float  # how far along the plot it belongs, from 0 to 1
    colour: str = theme.INK


class Labels(NamedTuple):
    annotations: list[dict[str, Any]]
    leaders: list[dict[str, Any]]  # shapes, since plotly is slow to draw arrows
    height: int


def labels_above(labels: Sequence[Label], width: float) -> Labels:
    """Place as many labels as fit a plot `width` pixels wide. Earlier ones have priority."""
    kept: list[Label] = []
    shifts: list[float] = []
    for label in labels[:_MOST_TRIED]:
        trial = sorted([*kept, label], key=lambda each: each.share)
        rooms = np.array([_CHARACTER * len(each.text) + _GAP for each in trial])
        wanted = np.array([each.share for each in trial]) * width
        moves = _pushed_apart(wanted, rooms, width) - wanted
        if rooms.sum() <= width and (np.abs(moves) <= np.maximum(_FURTHEST, rooms / 2)).all():
            kept, shifts = trial, moves.round().tolist()
    placed = list(zip(kept, shifts, strict=True))
    above = {"yref": "paper", "yanchor": "bottom", "yshift": _LEADER, "borderpad": 0}
    return Labels(
        [
            theme.note(each.text, each.x, 1, each.colour, xanchor="center", xshift=shift, **above)
            for each, shift in placed
        ],
        [_leader(each.x, shift) for each, shift in placed if abs(shift) > 2],
        _LINE + _LEADER + 4 if kept else _LEADER,
    )


def _leader(x: Any, shift: float) -> dict[str, Any]:
    in_pixels = {"xsizemode": "pixel", "xanchor": x, "ysizemode": "pixel", "yanchor": 1}
    return theme.vertical_rule(0, theme.MUTED) | in_pixels | {"x1": shift, "y1": _LEADER}


def _pushed_apart(wanted: Floats, rooms: Floats, width: float) -> Floats:
    """The nearest centres, in least squares, that give each label its room within the width."""
    offsets = np.cumsum(rooms) - rooms / 2
    groups: list[list[float]] = []
    for place in (wanted - offsets).tolist():
        groups.append([place])
        while len(groups) > 1 and fmean(groups[-2]) > fmean(groups[-1]):
            groups[-2:] = [groups[-2] + groups[-1]]
    starts = [fmean(group) for group in groups for _ in group]
    return np.asarray(np.clip(starts, 0, width - rooms.sum()) + offsets)
