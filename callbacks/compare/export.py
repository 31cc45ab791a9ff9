"""The exports of the Compare page."""

from contextlib import suppress

from callbacks.compare.selection import ScreenSelection
from callbacks.export import Export, View, exporter
from callbacks.runtime.services import services
from gou_core.analyses.compare.common import CommonResult
from gou_core.errors import InputError
from gou_core.formats.files import safe_stem
from gou_core.formats.saved import SUFFIX, SavedComparison
from gou_core.present import comparing
from gou_core.present.export import report, snippet
from gou_core.present.figures.slides import slide
from gou_core.settings.text import Fields
from layouts.compare import EXPORTS

_WIDTH = 720


@exporter("Compare", EXPORTS)
def _export(fields: Fields, kind: str, view: View) -> Export:
    selection, choice = ScreenSelection(fields), view["common"]
    screening, source = selection.screening, selection.several.collection.source
    stem, title = safe_stem(source or ""), f"Changes in {source}"
    if kind == "saved":
        return stem + SUFFIX, _saved(selection, choice).as_bytes()
    sheets = {"Series": comparing.screen_sheet(selection.table())}
    if kind == "screen.csv":
        return f"{stem}-series.csv", sheets["Series"]

    common = None
    with suppress(InputError):  # the page says why
        common = selection.common(choice)
    if kind == "python":
        loading, request = selection.several.loading, common.request if common else None
        return f"{stem}.py", snippet.comparison_script(loading, screening.given, request)
    if kind == "common.csv":
        if common is None:
            raise InputError("There is no search for common changes to export.")
        return f"{stem}-common.csv", common.moved
    if kind == "workbook":
        if common:
            sheets["Common changes"] = common.moved
        return f"{stem}-tables.xlsx", sheets
    if kind == "report":
        return f"{stem}-report.html", _report(selection, common, title)
    return f"{stem}-{kind}", slide(selection.timeline(common, _WIDTH), title)


def _saved(selection: ScreenSelection, choice: str) -> SavedComparison:
    collection = selection.several.collection
    cells = collection.label_count * len(collection.series)  # the format has one for each date
    services().config.read_limits.check_size(len("0.0,") * cells, "The saved comparison")
    saved = selection.several.saved or SavedComparison("screen", collection, {})
    given = selection.with_saved(saved.analysis)
    return saved._replace(collection=collection, given=given, coupled=choice == "coupled")


def _report(selection: ScreenSelection, common: CommonResult | None, title: str) -> str:
    table, level = selection.table(), selection.screening.settings.level
    lines = [str(comparing.screen_verdict(table, level))]
    tables, notes = {"Series": comparing.screen_text(table, selection.several.collection)}, []
    if common:
        lines.append(comparing.common_verdict(common))
        tables["Common changes"] = comparing.who_moved(common)
        notes = comparing.common_notes(common)
    return report.brief_html(title, lines, notes, selection.timeline(common, _WIDTH), tables)
