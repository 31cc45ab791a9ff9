"""Charts that stand alone on a 16:9 slide. They are laid out small, so that their text is large."""

from gou_core.changes.figures.criterion import criterion_figure
from gou_core.changes.figures.series import series_figure
from gou_core.changes.result import Result
from gou_core.changes.survey import Survey
from gou_core.changes.words import wording
from gou_core.present import theme
from gou_core.present.theme import Figure
from gou_core.present.timeline import Window

_WIDTH, _HEIGHT, _TITLE = 960, 540, 52


def series_slide(
    result: Result, window: Window, log_scale: bool, survey: Survey | None, legs: bool
) -> Figure:
    figure = series_figure(result, window, log_scale, _WIDTH - 24, survey, strip=True, legs=legs)
    return slide(figure, f"{wording.headline(result)} in {result.name}")


def criterion_slide(result: Result) -> Figure:
    return slide(criterion_figure(result), f"How many changes in {result.name}?")


def slide(figure: Figure, title: str) -> Figure:
    margin = {"t": 28, "l": 52, "r": 12, "b": 32} | figure["layout"].get("margin", {})
    more = {"t": _TITLE, "l": 12, "r": 12, "b": 12}
    figure["layout"] |= {
        "width": _WIDTH,
        "height": max(_HEIGHT, figure["layout"].get("height", 0) + _TITLE),
        "font": {"size": 14},
        "margin": margin | {side: margin[side] + pixels for side, pixels in more.items()},
        "title": {
            "text": theme.plain(title, 80),
            "font": {"size": 20, "color": theme.INK},
            "x": 0.02,
            "y": 0.96,
            "yanchor": "top",
        },
    }
    return figure
