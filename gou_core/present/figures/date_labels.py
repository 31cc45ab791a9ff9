"""Labels above a chart, pushed apart until none overlaps, with a line to each place they left."""

import math
import re
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from gou_core.arrays import Floats
from gou_core.present.figures import theme

_CHARACTER, _GAP, _LINE = 6.6, 10, 15  # pixels
_LEADER = 9
_TALLEST = 36  # with its leader, a sixth of the smallest chart
_DATE = re.compile(r"\d{4}-\d\d")


class Labels(NamedTuple):
    annotations: list[dict[str, Any]]
    leaders: list[dict[str, Any]]  # shapes, since plotly is slow to draw arrows
    height: int


def labels_above(texts: list[str], xs: list[Any], shares: Floats, width: float) -> Labels:
    """For a plot `width` pixels wide. Crowded dates lose their days, then months, then stand up."""
    if not texts or len(texts) * _LINE > width:
        return Labels([], [], _LEADER)
    wanted = shares * width
    for kept in (None, 10, 7, 4):
        texts = [text[:kept] if _DATE.match(text) else text for text in texts]
        length = _CHARACTER * max(map(len, texts))
        moves = _spread(wanted, length + _GAP, width) - wanted
        upright = len(texts) * (length + _GAP) > width or bool(np.abs(moves).max() > length)
        if not upright:
            break
    if upright and length > _TALLEST:
        return Labels([], [], _LEADER)
    shifts = (_spread(wanted, _LINE, width) - wanted if upright else moves).round().tolist()
    placement = {"yref": "paper", "yanchor": "bottom", "yshift": _LEADER, "borderpad": 0}
    return Labels(
        [
            theme.note(
                text, x, 1, theme.INK, xshift=shift, textangle=-90 if upright else 0, **placement
            )
            for text, x, shift in zip(texts, xs, shifts, strict=True)
        ],
        [_leader(x, shift) for x, shift in zip(xs, shifts, strict=True) if abs(shift) > 2],
        math.ceil((length if upright else _LINE) + _LEADER + 4),
    )


def _leader(x: Any, shift: float) -> dict[str, Any]:
    in_pixels = {"xsizemode": "pixel", "xanchor": x, "ysizemode": "pixel", "yanchor": 1}
    return theme.vertical_rule(0, theme.MUTED) | in_pixels | {"x1": shift, "y1": _LEADER}


def _spread(wanted: Floats, room: float, width: float) -> Floats:
    """The nearest centres, in least squares, that are `room` apart and within the width."""
    offsets = room * np.arange(len(wanted))
    groups: list[list[float]] = []
    for place in (wanted - offsets).tolist():
        groups.append([place])
        while len(groups) > 1 and fmean(groups[-2]) > fmean(groups[-1]):
            groups[-2:] = [groups[-2] + groups[-1]]
    starts = [fmean(group) for group in groups for _ in group]
    return np.clip(starts, room / 2, width - offsets[-1] - room / 2) + offsets
