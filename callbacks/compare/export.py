"""The exports of the Compare page."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import pandas as pd

from callbacks.compare.selection import ScreenSelection
from callbacks.export import Export, View, offer
from callbacks.runtime.services import services
from gou_core.changes.figures.slides import slide
from gou_core.comparing import words
from gou_core.comparing.common import CommonResult
from gou_core.comparing.snippet import comparison_script
from gou_core.errors import InputError
from gou_core.exports import report
from gou_core.formats.files import safe_stem
from gou_core.formats.saved import SUFFIX, SavedComparison
from gou_core.present.theme import Figure
from gou_core.settings.text import Fields
from layouts.compare import EXPORTS

_WIDTH = 720


Content = Callable[[ScreenSelection, str], Any]  # of the selection and its choice of common search


def _title(selection: ScreenSelection) -> str:
    return f"Changes in {selection.several.collection.source}"


def _common(selection: ScreenSelection, choice: str) -> CommonResult | None:
    with suppress(InputError):  # the page says why
        return selection.common(choice)
    return None


def _series(selection: ScreenSelection, _choice: str) -> pd.DataFrame:
    return words.screen_sheet(selection.table())


def _moved(selection: ScreenSelection, choice: str) -> pd.DataFrame:
    if (common := _common(selection, choice)) is None:
        raise InputError("There is no search for common changes to export.")
    return common.moved


def _workbook(selection: ScreenSelection, choice: str) -> dict[str, pd.DataFrame]:
    sheets, common = {"Series": _series(selection, choice)}, _common(selection, choice)
    return sheets | ({"Common changes": common.moved} if common else {})


def _script(selection: ScreenSelection, choice: str) -> str:
    common = _common(selection, choice)
    loading, request = selection.several.loading, common.request if common else None
    return comparison_script(loading, selection.screening.given, request)


def _timeline(selection: ScreenSelection, choice: str) -> Figure:
    return slide(selection.timeline(_common(selection, choice), _WIDTH), _title(selection))


def _saved(selection: ScreenSelection, choice: str) -> bytes:
    collection = selection.several.collection
    cells = collection.label_count * len(collection.series)  # the format has one for each date
    services().config.read_limits.check_size(len("0.0,") * cells, "The saved comparison")
    saved = selection.several.saved or SavedComparison("screen", collection, {})
    given = selection.with_saved(saved.analysis)
    return saved._replace(
        collection=collection, given=given, coupled=choice == "coupled"
    ).as_bytes()


def _report(selection: ScreenSelection, choice: str) -> str:
    common, title = _common(selection, choice), _title(selection)
    table, level = selection.table(), selection.screening.settings.level
    lines = [str(words.screen_verdict(table, level))]
    tables, notes = {"Series": words.screen_text(table, selection.several.collection)}, []
    if common:
        lines.append(words.common_verdict(common))
        tables["Common changes"] = words.who_moved(common)
        notes = words.common_notes(common)
    return report.brief_html(title, lines, notes, selection.timeline(common, _WIDTH), tables)


# For each export, the end of its file's name, and its content.
_MAKERS: dict[str, tuple[str, Content]] = {
    "report": ("-report.html", _report),
    "workbook": ("-tables.xlsx", _workbook),
    "saved": (SUFFIX, _saved),
    "python": (".py", _script),
    "timeline.png": ("-timeline.png", _timeline),
    "timeline.svg": ("-timeline.svg", _timeline),
    "screen.csv": ("-series.csv", _series),
    "common.csv": ("-common.csv", _moved),
}


def _export(ending: str, content: Content, fields: Fields, view: View) -> Export:
    selection = ScreenSelection(fields)
    stem = safe_stem(selection.several.collection.source or "")
    return stem + ending, content(selection, view["common"])


offer("Compare", EXPORTS, {kind: partial(_export, *maker) for kind, maker in _MAKERS.items()})
