"""The two legs of a spread, above its own chart."""

from gou_core.analyses.detect.result import Result
from gou_core.present.figures import theme
from gou_core.present.figures.theme import Figure
from gou_core.present.figures.timeline import Timeline, Window, extremes

_POINTS = 1200


def with_legs(figure: Figure, result: Result, window: Window = None) -> Figure:
    sample = result.model.sample
    if (spread := sample.spread) is None:
        return figure
    timeline = Timeline(sample.labels)
    first, last = timeline.visible(window)
    for leg, title, colour in zip(spread.legs, spread.leg_names, theme.PALETTE[2:4], strict=True):
        values = leg.to_numpy()[first : last + 1]
        kept, name = extremes(values, _POINTS), theme.plain(title, 24)
        drawn = theme.line(*timeline.line(first + kept, values[kept]), colour, 1.2, name=name)
        figure["data"].append(drawn | {"yaxis": "y2", "hovertemplate": "%{y:,.6~g}"})
    figure["layout"]["shapes"].append(theme.divider(0.64))
    figure["layout"]["yaxis"]["domain"] = [figure["layout"]["yaxis"].get("domain", [0])[0], 0.62]
    figure["layout"]["yaxis2"] = theme.axis("Legs", domain=[0.66, 1], fixedrange=True)
    return figure
