"""The series with its regimes, their long-run levels, and the change points with their sets."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from gou_core.arrays import Integers
from gou_core.changes.event import MOVE, NOT_PROVEN
from gou_core.changes.figures.legs import BOTTOM, legs_panel
from gou_core.changes.figures.marks import FOUND, TRUE, Mark, marks_of
from gou_core.changes.figures.volatility_strip import TOP, volatility_strip
from gou_core.changes.regimes import level_at, level_is_seen
from gou_core.changes.result import Result
from gou_core.changes.survey import Survey
from gou_core.data.sample import Sample
from gou_core.model.regression import Segment
from gou_core.present import theme
from gou_core.present.date_labels import Label, labels_above
from gou_core.present.theme import Figure, Trace
from gou_core.present.timeline import MOST_POINTS, Timeline, Window, extremes, numbers
from gou_core.present.value_axis import ValueAxis

_MOST_DECORATED = 60  # with more changes in view, only their lines are drawn
_WIDE, _NARROW_POINTS = 1000, 1800
_MOST_RULES, _MOST_SHOCKS = 2000, 8
_TITLE_ABOVE_STRIP = 30  # characters
_LEVEL_POINTS = 2400
_NARROWEST = 0.004  # of the plot's width
_RIGHT_MARGIN, _DATE_TICKS, _LEGEND_ROW = 14, 36, 19  # pixels

_Line = tuple[list[Any], list[float | None]]  # its x and y
_LAST_DRAWN: WeakKeyDictionary[Sample, tuple[tuple[int, int, int], _Line]] = WeakKeyDictionary()


def series_figure(
    result: Result,
    window: Window = None,
    log_scale: bool = False,
    width: float = 900,
    survey: Survey | None = None,
    strip: bool = False,
    legs: bool = False,
) -> Figure:
    """The main chart. `width` is in pixels, for placing labels.

    A `survey` beside it marks what holds up. With `strip`, the volatility is drawn underneath,
    and with `legs` those of a spread above.
    """
    sample = result.model.sample
    timeline = Timeline(sample.labels)
    first, last = timeline.visible(window)
    values = sample.series.to_numpy()[first : last + 1]
    view = _View(result, timeline, ValueAxis.around(values, log_scale), first, last)
    # Two points a pixel column are all that a narrow chart can show of a long series.
    narrow = width < _WIDE and len(values) > MOST_POINTS
    series = theme.line(
        *_points_of(sample, first, last, _NARROW_POINTS if narrow else MOST_POINTS),
        width=1,
        name="Series",
        showlegend=False,
        hovertemplate="%{x}<br><b>%{y:,.6~g}</b><extra></extra>",
    )

    changes = [k for k, point in enumerate(result.change_points) if first <= point <= last]
    traces, shapes = [series], []
    if len(changes) <= _MOST_DECORATED:
        levels, rows = view.levels(), survey and survey.in_fit
        bands = [trace for trace in levels if "fill" in trace]
        # Levels go above the series, which would hide them where it is dense.
        traces = [
            *bands,
            series,
            *levels[len(bands) :],
            *view.date_sets([k for k in changes if not rows or rows[k].status != NOT_PROVEN]),
        ]
        shapes = view.tints()
    else:
        points = [result.change_points[k] for k in changes]
        thinned, changes = points[:: math.ceil(len(points) / _MOST_RULES)], []
        traces[:0] = view.rules(thinned, "Change points", theme.translucent(theme.ACCENT, 0.4))
    marks = [each for each in marks_of(result, survey, changes) if first <= each.point <= last]
    shapes += view.lines_at(marks)
    if survey:
        traces += [*view.moves(survey), *view.shocks(survey)]
    if result.optimum is not result and result.optimum.change_points != result.change_points:
        optimum = result.optimum.change_points[:_MOST_RULES]
        traces += view.rules(optimum, "Optimum", theme.INK, "dashdot")

    # Margins are set here because plotly draws the chart twice to find them itself.
    left = view.axis.margin()
    plot_width = width - left - _RIGHT_MARGIN
    labels = labels_above(view.labels(marks), plot_width)
    axes = {"xaxis": timeline.axis(first, last), "yaxis": view.axis.layout(result.name)}
    if strip:
        below, axes["yaxis3"] = volatility_strip(result, survey, timeline, first, last)
        traces += below
        axes["yaxis"]["title"] = {"text": theme.plain(result.name, _TITLE_ABOVE_STRIP)}
        axes["xaxis"]["anchor"], axes["yaxis"]["domain"] = "y3", [TOP + 0.02, 1]
    if legs and sample.spread:
        above, axes["yaxis2"] = legs_panel(sample.spread, timeline, first, last)
        traces += above
        shapes.append(theme.divider(BOTTOM - 0.02))
        axes["yaxis"]["domain"] = [axes["yaxis"].get("domain", [0])[0], BOTTOM - 0.04]
    in_legend = [trace for trace in traces if trace.get("showlegend", True)]
    in_legend += [shape for shape in shapes if shape.get("showlegend")]
    bottom = _DATE_TICKS + _LEGEND_ROW * _legend_rows(in_legend, plot_width) + 6
    return theme.figure(
        traces,
        **{name: axis | {"automargin": False} for name, axis in axes.items()},
        shapes=shapes + labels.leaders,
        annotations=labels.annotations,
        margin={
            "t": labels.height,
            "l": left,
            "r": _RIGHT_MARGIN,
            "b": bottom,
            "autoexpand": False,
        },
        hovermode="x",
        showlegend=True,
        legend={
            "yref": "container",
            "y": 0,
            "yanchor": "bottom",
            "itemclick": False,
            "itemdoubleclick": False,
            "font": {"size": 11},
        },
    )


def _points_of(sample: Sample, first: int, last: int, most: int) -> _Line:
    """Kept while the sample lives, since every other h draws the same line."""
    view, points = _LAST_DRAWN.get(sample, (None, None))
    if points is None or view != (first, last, most):
        values = sample.series.to_numpy()[first : last + 1]
        kept = extremes(values, most)
        points = Timeline(sample.labels).line(first + kept, values[kept])
        _LAST_DRAWN[sample] = (first, last, most), points
    return points[0].copy(), points[1].copy()


def _legend_rows(drawn: list[dict[str, Any]], width: float) -> int:
    entries = [46 + 6 * len(each["name"]) for each in drawn]  # pixels, in the widest of the fonts
    if sum(entries) <= width:
        return 1
    return math.ceil(len(entries) / max(width // max(entries), 1))


@dataclass(frozen=True)
class _View:
    result: Result
    timeline: Timeline
    axis: ValueAxis
    first: int
    last: int

    def regimes(self) -> list[tuple[int, Segment]]:
        segments = enumerate(self.result.segments)
        return [(k, s) for k, s in segments if s.start < self.last and s.end > self.first]

    def tints(self) -> list[dict[str, Any]]:
        return [
            theme.shaded(
                self.timeline.at([segment.start, segment.end]), theme.regime_colour(k), 0.07
            )
            for k, segment in self.regimes()
        ]

    def levels(self) -> list[Trace]:
        """One trace for each colour and style, since every trace slows the redraw."""
        result = self.result
        lines: dict[tuple[str, bool], tuple[list[Any], list[Any]]] = defaultdict(lambda: ([], []))
        bands: dict[str, tuple[list[Any], list[Any]]] = defaultdict(lambda: ([], []))
        for k, segment in self.regimes():
            is_flat = result.model.has_flat_levels
            if not segment.alpha > 0 or (
                is_flat and not level_is_seen(result.model, result.estimates[k])
            ):
                continue
            positions = self._level_positions(segment)
            x, level = self.timeline.at(positions), level_at(result.model, segment, positions)
            regime, colour = result.estimates[k], theme.regime_colour(k)
            reliable = regime.mean_reliable
            xs, ys = lines[colour, reliable]
            xs += [*x, None]
            ys += [*self.axis.inside(result.model.sample.in_data_units(level)), None]
            if reliable:
                reach = 2 * regime.transition.stationary_variance**0.5
                outline = np.concatenate([level + reach, level[::-1] - reach])
                xs, ys = bands[colour]
                xs += [*x, *x[::-1], None]
                ys += [*self.axis.clipped(result.model.sample.in_data_units(outline)), None]

        weight = 1.7 if result.model.has_flat_levels else 1.0  # a curve must not hide the data
        traces = [theme.area(*xy, colour, 0.16, name="±2 sd band") for colour, xy in bands.items()]
        for (colour, reliable), (xs, ys) in lines.items():
            if any(y is not None for y in ys):
                name, dash = ("Long-run level", "solid") if reliable else ("Unproven level", "dot")
                traces.append(theme.line(xs, ys, colour, weight, dash, name=name, hoverinfo="skip"))
        named: set[str] = set()
        for trace in traces:
            trace["showlegend"] = trace["name"] not in named
            named.add(trace["name"])
        return traces

    def _level_positions(self, segment: Segment) -> Integers:
        start, end = max(segment.start, self.first), min(segment.end, self.last)
        if self.result.model.has_flat_levels:
            return np.array([start, end])
        positions = np.arange(start, end + 1)
        most = max(_LEVEL_POINTS * len(positions) // (self.last - self.first + 1), 4)
        if len(positions) <= most:
            return positions
        return positions[extremes(level_at(self.result.model, segment, positions), most)]

    def date_sets(self, changes: list[int]) -> list[Trace]:
        pixel = (self.last - self.first) // 1000
        ends: list[int] = []
        for k in changes:
            for number, (start, end) in enumerate(self.result.profiles[k].pieces(0.95)):
                if number and start - ends[-1] <= pixel:
                    ends[-1] = end
                else:
                    ends += [start, end]
        # A set that its own line would hide, or that is out of view, is left out.
        least = (self.last - self.first) * _NARROWEST
        pairs = zip(ends[::2], ends[1::2], strict=True)
        if not any(min(end, self.last) - max(start, self.first) > least for start, end in pairs):
            return []
        x = _in_pairs(self.timeline.at(ends))
        height = self.axis.near_top()
        trace = theme.line(x, [height] * len(x), theme.ALERT, 6, name="95% date set")
        # Markers keep a set of a single date visible.
        ticks = {"symbol": "line-ns", "size": 4, "line": {"color": theme.ALERT, "width": 1.5}}
        return [trace | {"mode": "lines+markers", "marker": ticks, "hoverinfo": "skip"}]

    def lines_at(self, marks: list[Mark]) -> list[dict[str, Any]]:
        """A vertical line for each mark. The first of each style stands for it in the legend."""
        lines: list[dict[str, Any]] = []
        named = {FOUND}  # whose dates say what they are
        marks = sorted(marks, key=lambda each: each.style == TRUE)  # last, so that none is hidden
        for (_, _, style), x in zip(marks, self.timeline.at([m.point for m in marks]), strict=True):
            legend = {"name": style.name, "showlegend": style not in named}
            lines.append(theme.vertical_rule(x, style.colour, style.dash, style.width) | legend)
            named.add(style)
        return lines

    def labels(self, marks: list[Mark]) -> list[Label]:
        points = [each.point for each in marks]
        places = self.timeline.at(points), self.timeline.shares(points, self.first, self.last)
        return [
            Label(text, x, share, style.colour if style in (FOUND, TRUE) else theme.INK)
            for (_, text, style), x, share in zip(marks, *places, strict=True)
        ]

    def moves(self, survey: Survey) -> list[Trace]:
        spans = [each.span for each in survey.events if each.kind == MOVE]
        ends = [at for a, b in spans if a < self.last and b > self.first for at in (a, b)]
        if not ends:
            return []
        x, y = self.timeline.at(ends), numbers(self.result.series.to_numpy()[ends])
        line = theme.line(_in_pairs(x), _in_pairs(y), theme.translucent(theme.MUTED, 0.4), 7)
        return [line | {"name": "Move", "hoverinfo": "skip"}]

    def shocks(self, survey: Survey) -> list[Trace]:
        in_view = [at for at in survey.shocks if self.first <= at <= self.last]
        if not (shocks := in_view[:_MOST_SHOCKS]):
            return []
        values = numbers(self.result.series.to_numpy()[shocks])
        marks = theme.markers(self.timeline.at(shocks), values, theme.ALERT, 7, "diamond-open")
        return [marks | {"name": "Large step", "hoverinfo": "skip"}]

    def rules(
        self, points: Sequence[int], name: str, colour: str, dash: str = "solid"
    ) -> list[Trace]:
        if not (points := [point for point in points if self.first <= point <= self.last]):
            return []
        x = _in_pairs(self.timeline.at(np.repeat(points, 2)))
        y = [self.axis.low, self.axis.high, None] * len(points)
        return [theme.line(x, y, colour, 1.5, dash, name=name, hoverinfo="skip")]


def _in_pairs(ends: list[Any]) -> list[Any]:
    return [x for pair in zip(ends[::2], ends[1::2], strict=True) for x in (*pair, None)]
