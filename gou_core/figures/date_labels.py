"""Labels above a chart, pushed apart until none overlaps, each with a line to its place."""

import math
from typing import Any

import numpy as np

from gou_core.arrays import Floats
from gou_core.figures import theme

_CHARACTER, _GAP, _LINE = 6.6, 10, 15  # pixels
_LEADER = 12


def labels_above(
    texts: list[str], xs: list[Any], shares: Floats, width: float
) -> tuple[list[dict[str, Any]], int]:
    """Annotations for a plot `width` pixels wide, and the top margin that they need.

    They lie flat if they fit, else stand upright, else give way to the table.
    """
    if not texts:
        return [], _LEADER
    length = _CHARACTER * max(map(len, texts))
    upright = len(texts) * (length + _GAP) > width
    room = _LINE if upright else length + _GAP
    if len(texts) * room > width:
        return [], _LEADER
    wanted = shares * width
    height = length if upright else _LINE
    annotations = [
        theme.note(text, x, 1, theme.INK, yref="paper", borderpad=0, textangle=-90 * upright)
        | {
            "showarrow": True,
            "arrowhead": 0,
            "arrowwidth": 1,
            "arrowcolor": theme.MUTED,
            "ax": round(shift),
            "ay": -_LEADER,
            "yanchor": "bottom",
        }
        for text, x, shift in zip(texts, xs, _spread(wanted, room, width) - wanted, strict=True)
    ]
    return annotations, math.ceil(height + _LEADER + 4)


def _spread(wanted: Floats, room: float, width: float) -> Floats:
    """The nearest centres, in least squares, that are `room` apart and within the width."""
    offsets = room * np.arange(len(wanted))
    groups: list[list[float]] = []
    for place in wanted - offsets:
        groups.append([place])
        while len(groups) > 1 and np.mean(groups[-2]) > np.mean(groups[-1]):
            groups[-2:] = [groups[-2] + groups[-1]]
    starts = np.concatenate([[np.mean(group)] * len(group) for group in groups])
    return np.clip(starts, room / 2, width - offsets[-1] - room / 2) + offsets
