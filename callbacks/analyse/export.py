"""The exports of the Analyse page."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from callbacks.analyse.selection import FitSelection
from callbacks.analyse.survey import stored_answer, survey_for
from callbacks.analyse.what_next import as_asked
from callbacks.export import Export, View, offer
from gou_core.changes.figures.slides import criterion_slide, series_slide
from gou_core.changes.surveying import LONGEST_TESTED
from gou_core.data.dataset import ASKED_OF_AN_OUTLOOK
from gou_core.errors import InputError
from gou_core.exports import report, sheets, snippet
from gou_core.fit import Fit
from gou_core.forecasting import running as outlook
from gou_core.forecasting.horizon import steps_ahead
from gou_core.formats.files import safe_stem
from gou_core.formats.saved import SUFFIX, Saved
from gou_core.present.theme import Figure
from gou_core.settings.text import Fields
from layouts.analyse.page import EXPORTS


class Shown(NamedTuple):
    fit: Fit
    selection: FitSelection
    view: View


class Maker(NamedTuple):
    ending: str  # of the file's name
    content: Callable[[Shown], Any]
    seconds: Callable[[FitSelection], float] = lambda _selection: 0.0  # beside the IC curve's
    is_tested: bool = False  # whether it runs the survey


def _by_the_row(seconds: float) -> Callable[[FitSelection], float]:
    return lambda selection: seconds * selection.effort.n


def _series_slide(shown: Shown) -> Figure:
    fit, fields, view = shown.fit, shown.selection.fields, shown.view
    survey = survey_for(fit, stored_answer(fields, view["survey"]))
    log_scale, legs = fields["scale"] == "log", fields["legs"] == "yes"
    return series_slide(fit, view["window"], log_scale, survey, legs)


def _script(shown: Shown) -> str:
    fit, selection = shown.fit, shown.selection
    given, is_automatic = selection.given, selection.is_automatic
    if not is_automatic:  # Python takes logs only if asked
        given = given | {"log": fit.settings.log}
    return snippet.script(selection.source.loading, fit.dataset, given, is_automatic)


def _outlook(shown: Shown) -> Any:
    return sheets.outlook_table(outlook.run_beside(shown.fit))


def _table(name: str, shown: Shown) -> Any:
    return sheets.TABLES[name][1](shown.fit)


_MAKERS = {
    "report": Maker(
        "-report.html",
        lambda shown: report.report_html(shown.fit),
        is_tested=True,
    ),
    "workbook": Maker(
        "-tables.xlsx",
        lambda shown: sheets.sheets(shown.fit),
        _by_the_row(4e-5),
        is_tested=True,
    ),
    "saved": Maker(
        SUFFIX,
        lambda shown: Saved.of(shown.fit).as_bytes(),
        _by_the_row(2e-6),
    ),
    "python": Maker(".py", _script),
    **{kind: Maker(f"-{kind}", _series_slide) for kind in ("series.png", "series.svg")},
    **{
        kind: Maker(f"-{kind}", lambda shown: criterion_slide(shown.fit))
        for kind in ("criterion.png", "criterion.svg")
    },
    **{f"{name}.csv": Maker(f"-{name}.csv", partial(_table, name)) for name in sheets.TABLES},
    "series.csv": Maker("-series.csv", partial(_table, "series"), _by_the_row(6e-6)),
    "outlook.csv": Maker("-outlook.csv", _outlook),
    "latex": Maker("-regimes.tex", lambda shown: shown.fit.to_latex()),
    "write-up": Maker(
        "-changes.tex",
        lambda shown: "\n".join(map(shown.fit.to_latex, ["change_points", "criterion", "map"])),
        lambda selection: selection.effort.curve(30),
    ),
    "breaks": Maker(
        "-tests.tex",
        lambda shown: shown.fit.to_latex("break_tests"),
        lambda selection: selection.break_seconds,
    ),
}


def _export(maker: Maker, fields: Fields, view: View) -> Export:
    selection = FitSelection({**fields, "scale": view["scale"], "legs": view["legs"]})
    selection.dataset = as_asked(selection.dataset, view)
    seconds = selection.curve_seconds + maker.seconds(selection)
    if tested := maker.is_tested and selection.effort.n <= LONGEST_TESTED:
        seconds += selection.effort.replicates(selection.analysis.settings.replicates)
    fit = selection.fit(seconds, tested)
    stem = safe_stem(fit.dataset.source or "")
    if len(selection.source.columns) > 1:
        stem += f"-{safe_stem(fit.dataset.column or fit.name)}"
    try:
        if fit.dataset.until:  # no file may hold a horizon that is refused
            steps_ahead(fit.model.sample, None, fit.dataset.until)
        return stem + maker.ending, maker.content(Shown(fit, selection, view))
    except InputError as error:
        if error.setting not in ASKED_OF_AN_OUTLOOK:
            raise
        raise InputError(f'Mend "What next" first, then export. {error}', error.setting) from None


offer("Analyse", EXPORTS, {kind: partial(_export, maker) for kind, maker in _MAKERS.items()})
