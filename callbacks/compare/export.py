"""The exports of the Compare page."""

from contextlib import suppress

from callbacks.compare.selection import Selection
from callbacks.export import Made, Request, as_code, as_file, as_image, exporter
from callbacks.runtime.jobs import job
from callbacks.runtime.services import services
from gou_core.analyses.compare.common import CommonResult
from gou_core.errors import InputError
from gou_core.formats.files import safe_stem
from gou_core.formats.saved import SUFFIX, SavedComparison
from gou_core.present import comparing
from gou_core.present.export import report, snippet, spreadsheets
from gou_core.present.figures.slides import slide
from gou_core.settings.text import Fields
from layouts.compare import EXPORTS

_WIDTH = 720


@exporter("Compare", EXPORTS)
def _export(request: Request) -> Made:
    return _made(request["fields"], request["kind"], request["common"])


@job
def _made(fields: Fields, kind: str, choice: str) -> Made:
    selection = Selection(fields)
    screening, source = selection.screening, selection.several.collection.source
    stem, title = safe_stem(source or ""), f"Changes in {source}"
    if kind == "saved":
        return as_file(_saved(selection, choice).as_bytes(), stem + SUFFIX)
    sheets = {"Series": comparing.screen_sheet(selection.table())}
    if kind == "screen.csv":
        return as_file(spreadsheets.as_csv_file(sheets["Series"]), f"{stem}-series.csv")

    common = None
    with suppress(InputError):  # the page says why
        common = selection.common(choice)
    if kind == "python":
        request = common.request if common else None
        return as_code(
            snippet.comparison_script(selection.several.loading, screening.given, request)
        )
    if kind == "common.csv":
        if common is None:
            raise InputError("There is no search for common changes to export.")
        return as_file(spreadsheets.as_csv_file(common.moved), f"{stem}-common.csv")
    if kind == "workbook":
        if common:
            sheets["Common changes"] = common.moved
        return as_file(spreadsheets.as_workbook(sheets), f"{stem}-tables.xlsx")
    if kind == "report":
        return as_file(_report(selection, common, title), f"{stem}-report.html")
    return as_image(slide(selection.timeline(common, _WIDTH), title), stem, kind)


def _saved(selection: Selection, choice: str) -> SavedComparison:
    collection = selection.several.collection
    cells = collection.label_count * len(collection.series)  # the format has one for each date
    services().config.read_limits.check_size(len("0.0,") * cells, "The saved comparison")
    saved = selection.several.saved or SavedComparison("screen", collection, {})
    given = selection.with_saved(saved.analysis)
    return saved._replace(collection=collection, given=given, coupled=choice == "coupled")


def _report(selection: Selection, common: CommonResult | None, title: str) -> str:
    table, level = selection.table(), selection.screening.settings.level
    lines = [str(comparing.screen_verdict(table, level))]
    tables, notes = {"Series": comparing.screen_text(table, selection.several.collection)}, []
    if common:
        lines.append(comparing.common_verdict(common))
        tables["Common changes"] = comparing.who_moved(common)
        notes = comparing.common_notes(common)
    return report.brief_html(title, lines, notes, selection.timeline(common, _WIDTH), tables)
