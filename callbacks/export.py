"""The Export menu."""

import base64
from collections.abc import Callable

from callbacks.effort import curve_seconds, fit_work
from callbacks.question import Question
from callbacks.runtime.datasets import Dataset
from callbacks.runtime.services import Services
from callbacks.runtime.work import Answer, Work
from gou_core import checks
from gou_core.export import report, snippet, spreadsheets, tables
from gou_core.export.files import safe_stem
from gou_core.export.saved import SUFFIX, Saved
from gou_core.figures.slides import criterion_slide, series_slide
from gou_core.fit import Fit
from layouts import ids

_ROW_SECONDS = {"workbook": 4e-5, "series.csv": 6e-6, "saved": 2e-6}


def _csv(name: str) -> Callable[[Fit, Dataset], bytes]:
    return lambda result, _: spreadsheets.as_csv_file(tables.TABLES[name][1](result))


def _saved(result: Fit, dataset: Dataset) -> bytes:
    return Saved(dataset.series, result._settings, dataset.name, dataset.planted).as_bytes()


# By kind: how the file's name ends, and its content.
_FILES: dict[str, tuple[str, Callable[[Fit, Dataset], bytes]]] = {
    "report": ("-report.html", lambda result, data: report.report_html(result, data.name).encode()),
    "workbook": (
        "-tables.xlsx",
        lambda result, data: spreadsheets.as_workbook(tables.sheets(result, data.name)),
    ),
    "saved": (SUFFIX, _saved),
    "latex": ("-regimes.tex", lambda result, _: result.to_latex().encode("utf-8", "replace")),
    **{f"{name}.csv": (f"-{name}.csv", _csv(name)) for name in tables.TABLES},
}
_IMAGES = [f"{chart}.{form}" for chart in ("series", "criterion") for form in ("png", "svg")]


def export(services: Services, question: Question) -> Work:
    kind = checks.one_of(
        question.view.get("kind"), [*_FILES, *_IMAGES, "python"], "An export", "kind"
    )
    dataset = services.datasets.dataset(question.fields)
    analysis = services.datasets.analysis(dataset, question.fields)
    stem = safe_stem(dataset.name)
    if len(dataset.columns) > 1:
        stem += f"-{safe_stem(str(dataset.series.name))}"

    def answer(result: Fit) -> Answer:
        if kind == "python":
            code = snippet.script(dataset.loading, result._settings)
            return {"updates": {ids.CODE: {"children": code}}, "dialog": ids.CODE_DIALOG}
        if kind in _FILES:
            ending, content = _FILES[kind]
            return download(stem + ending, content(result, dataset))
        chart, form = kind.split(".")
        log_scale, window = question.fields["scale"] == "log", question.view.get("window")
        figure = (
            series_slide(result, window, log_scale, dataset.planted)
            if chart == "series"
            else criterion_slide(result)
        )
        return {"image": {"figure": figure, "format": form, "filename": f"{stem}-{chart}"}}

    n = analysis.problem.n
    seconds = curve_seconds(analysis) + n * _ROW_SECONDS.get(kind, 0.0)
    return fit_work(
        analysis, answer, seconds, tests=kind == "report" and n <= report.LONGEST_TESTED
    )


def download(name: str, content: bytes) -> Answer:
    return {"file": {"name": name, "base64": base64.b64encode(content).decode()}}
