"""Charts that stand alone on a 16:9 slide. They are laid out small, so that their text is large."""

from collections.abc import Sequence

from gou_core.figures import theme
from gou_core.figures.criterion import criterion_figure
from gou_core.figures.series import series_figure
from gou_core.figures.theme import Figure
from gou_core.figures.timeline import Window
from gou_core.results import wording
from gou_core.results.result import Result

_WIDTH, _HEIGHT, _TITLE = 960, 540, 52


def series_slide(result: Result, window: Window, log_scale: bool, truth: Sequence[int]) -> Figure:
    figure = series_figure(result, window, log_scale, _WIDTH - 24, truth)
    return _slide(figure, f"{wording.headline(result)} in {wording.series_name(result)}")


def criterion_slide(result: Result) -> Figure:
    return _slide(criterion_figure(result), f"How many changes in {wording.series_name(result)}?")


def _slide(figure: Figure, title: str) -> Figure:
    top = figure["layout"].get("margin", {}).get("t", 28)
    figure["layout"] |= {
        "width": _WIDTH,
        "height": _HEIGHT,
        "font": {"size": 14},
        "margin": {"t": top + _TITLE, "l": 64, "r": 24, "b": 56},
        "title": {
            "text": theme.plain(title, 80),
            "font": {"size": 20, "color": theme.INK},
            "x": 0.02,
            "y": 0.96,
            "yanchor": "top",
        },
    }
    return figure
