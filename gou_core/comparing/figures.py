"""A timeline with a row a series, on which changes that fall together line up."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from gou_core.changes.event import DRIFT, JUMP, VOLATILITY
from gou_core.comparing.common import CommonResult
from gou_core.data.collection import Collection
from gou_core.present import theme
from gou_core.present.theme import Figure
from gou_core.present.timeline import Timeline

MOST_ROWS = 100

_ROW, _AROUND = 17, 90  # pixels
_LOOKS = {
    DRIFT: ("Change of level or speed", theme.ACCENT, 8, "diamond"),
    VOLATILITY: ("Change of volatility", theme.PALETTE[1], 7, "square"),
    JUMP: ("Jump", theme.PALETTE[2], 9, "triangle-up"),
}


def timeline_figure(
    collection: Collection,
    own: Mapping[str, Sequence[tuple[Any, str]]],
    common: CommonResult | None,
    width: float = 900,
) -> Figure:
    """`own` has the date and kind of each series' changes. Of very many, the changed go first."""
    names = [name for name, series in collection.series.items() if len(series)]
    chosen = set(sorted(names, key=lambda name: not own.get(name))[:MOST_ROWS])
    rows = {name: row for row, name in enumerate(name for name in names if name in chosen)}
    spans = [[*_placed(collection.series[name].index[[0, -1]]), None] for name in rows]
    heights = [row for row in rows.values() for _ in range(3)]
    traces = [
        theme.line(
            [x for span in spans for x in span],
            heights,
            theme.GRID,
            5,
            showlegend=False,
            hoverinfo="skip",
        )
    ]

    def marks(found: list[tuple[Any, str]], label: str, *style: Any) -> theme.Trace:
        found = [(date, name) for date, name in found if name in rows]
        x = [_placed([date])[0] for date, _ in found]
        return theme.markers(x, [rows[name] for _, name in found], *style, name=label) | {
            "text": [theme.plain(name) for _, name in found],
            "customdata": [collection.names.index(name) for _, name in found],
            "hovertemplate": f"%{{text}}<br>{label}, %{{x}}<extra></extra>",
        }

    shapes = []
    if common and common.n_changes:
        moved = common.moved[common.moved["moved"]]
        pairs = list(zip(moved["date"], moved["series"], strict=True))
        traces.append(marks(pairs, "Moved at a common change", theme.ALERT, 11, "circle-open"))
        shapes = [
            theme.vertical_rule(x, theme.translucent(theme.ALERT, 0.6))
            for x in _placed(common.change_dates)
        ]
    for kind, look in _LOOKS.items():
        if pairs := [(at, name) for name, found in own.items() for at, k in found if k == kind]:
            traces.append(marks(pairs, *look))
    ticks = {
        "tickvals": list(rows.values()),
        "ticktext": [theme.plain(name, 28 if width > 600 else 14) for name in rows],
    }
    return theme.figure(
        traces,
        yaxis=ticks
        | {"range": [len(rows) - 0.4, -0.6], "showgrid": False, "tickfont": {"size": 11}},
        xaxis={"showgrid": True, "side": "top" if len(rows) > 20 else "bottom"},
        shapes=shapes,
        height=max(_AROUND + _ROW * len(rows), 220),
        showlegend=True,
        legend={"yref": "container", "y": 1, "yanchor": "top"},
        margin={"t": 56 if len(rows) > 20 else 30},
    )


def _placed(labels: Any) -> list[Any]:
    return Timeline(pd.Index(list(labels))).at(range(len(labels)))
