"""A fit's charts as PNG or SVG files."""

from importlib.util import find_spec
from pathlib import Path

from gou_core.changes.figures.replay import replay_figure
from gou_core.changes.figures.slides import criterion_slide, series_slide, slide
from gou_core.changes.replay import Replay
from gou_core.changes.result import Result
from gou_core.errors import InputError
from gou_core.exports.answers import Answers
from gou_core.forecasting.figures import fan_figure
from gou_core.formats.files import write_atomically
from gou_core.present.theme import as_plotly

NAMES = ("series", "criterion", "replay", "outlook")


def picture_paths(path: Path) -> list[Path]:
    """For a.png: a-series.png and so on. It refuses now what could not be written later."""
    if path.suffix.lower() not in (".png", ".svg"):
        raise InputError("Name the figures with the ending .png or .svg.")
    if not find_spec("kaleido"):
        raise InputError(
            'Figures need an extra: in the project\'s folder, run pip install ".[figures]".'
        )
    return [path.with_stem(f"{path.stem}-{name}") for name in NAMES]


def save_pictures(result: Result, path: Path) -> None:
    paths, answers = picture_paths(path), Answers.of(result)
    import kaleido

    figures = [
        series_slide(result, None, False, answers.survey, False),
        criterion_slide(result),
        slide(replay_figure(result, Replay(result).partitions()), "Would it hold?"),
        *([slide(fan_figure(answers.futures), "What next")] if answers.futures else []),
    ]
    options = {"format": path.suffix[1:].lower(), "scale": 2}
    for figure, target in zip(figures, paths, strict=False):
        try:  # MathJax would be fetched from another host
            image = kaleido.calc_fig_sync(as_plotly(figure), opts=options, kopts={"mathjax": False})
        except kaleido.errors.ChromeNotFoundError:
            raise InputError("Figures need Chrome or Chromium. Install one of them.") from None
        write_atomically(target, image)
