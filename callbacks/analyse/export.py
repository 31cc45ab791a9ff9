"""The exports of the Analyse page."""

from callbacks.analyse.opinion import opinion_for, stored_answer
from callbacks.analyse.selection import FitSelection
from callbacks.export import Export, View, exporter
from gou_core.formats.files import safe_stem
from gou_core.formats.saved import SUFFIX, Saved
from gou_core.present.export import report, sheets, snippet
from gou_core.present.figures.slides import criterion_slide, series_slide
from gou_core.settings.text import Fields
from layouts.analyse.page import EXPORTS

_ROW_SECONDS = {"workbook": 4e-5, "series.csv": 6e-6, "saved": 2e-6}


@exporter("Analyse", EXPORTS)
def _export(fields: Fields, kind: str, view: View) -> Export:
    selection = FitSelection({**fields, "scale": view["scale"], "legs": view["legs"]})
    source, n = selection.source, selection.effort.n
    seconds = selection.curve_seconds + n * _ROW_SECONDS.get(kind, 0.0)
    tested = kind == "report" and n <= report.LONGEST_TESTED
    if tested:  # for the second opinion
        seconds += selection.effort.replicates(selection.analysis.settings.replicates)
    if kind == "breaks":
        seconds += selection.break_seconds
    fit = selection.fit(seconds, tested)
    stem = safe_stem(fit.dataset.source or "")
    if len(source.columns) > 1:
        stem += f"-{safe_stem(fit.name)}"
    if kind.endswith(".csv"):
        return f"{stem}-{kind}", sheets.TABLES[kind.removesuffix(".csv")][1](fit)
    if kind.startswith("criterion"):
        return f"{stem}-{kind}", criterion_slide(fit)
    if kind.startswith("series"):
        log_scale, legs = selection.fields["scale"] == "log", selection.fields["legs"] == "yes"
        opinion = opinion_for(fit, stored_answer(fields, view["opinion"]))
        return f"{stem}-{kind}", series_slide(fit, view["window"], log_scale, opinion, legs)
    if kind == "python":
        return f"{stem}.py", snippet.script(source.loading, fit.settings, fit.dataset)
    if kind == "report":
        return f"{stem}-report.html", report.report_html(fit)
    if kind == "workbook":
        return f"{stem}-tables.xlsx", sheets.sheets(fit)
    if kind == "saved":
        return stem + SUFFIX, Saved(fit.dataset, fit.settings).as_bytes()
    if kind == "breaks":
        return f"{stem}-tests.tex", fit.to_latex("break_tests")
    return f"{stem}-regimes.tex", fit.to_latex()
