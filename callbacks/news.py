"""The line that says what a newer copy of a file has brought, on each of the three pages."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import pandas as pd
from dash import ClientsideFunction, Input, Output, clientside_callback

from callbacks.analyse.selection import FitSelection
from callbacks.compare.selection import ScreenSelection
from callbacks.fields import field_inputs
from callbacks.monitor.selection import WatchSelection
from callbacks.panel import panel_callback
from callbacks.runtime.jobs import expect, job
from gou_core.changes.automatic import run_automatic
from gou_core.changes.newer import dates_that_hold, what_is_new
from gou_core.changes.running import run_given
from gou_core.settings.text import Fields
from layouts import ids
from layouts.source import NEWS

_SECONDS = 2.0  # for both copies' searches and grades


class _Found(NamedTuple):
    series: pd.Series
    dates: dict[Any, Any]  # by series
    noun: str = "change"
    reach: int = 0
    holding: Sequence[Any] = ()


def _changes(fields: Fields) -> _Found:
    selection = FitSelection(fields)
    run = run_automatic if selection.is_automatic else run_given
    result = run(selection.dataset, selection.given, selection.cache)
    dates, reach = {"": result.change_dates}, result.min_length // 2
    return _Found(selection.dataset.series, dates, "change", reach, dates_that_hold(result))


def _alarms(fields: Fields) -> _Found:
    selection = WatchSelection(fields)
    watch = selection.split.watched(selection.overrides, selection.asked, selection.cache)
    dates = [each.date for each in watch.alarms]
    return _Found(selection.source.dataset.series, {"": dates}, "alarm")


def _screened(fields: Fields) -> _Found:
    selection = ScreenSelection(fields)
    table, dates = selection.several.collection.table, selection.screening.table()["dates"]
    rows = table.sum(axis=1)  # which differs if any of a row's values does
    return _Found(rows, dates.to_dict(), reach=len(rows) // 100)


_FINDERS: dict[str, Callable[[Fields], _Found]] = {
    "Analyse": _changes,
    "Monitor": _alarms,
    "Compare": _screened,
}


@panel_callback(
    NEWS,
    Output(ids.NEWS_LINE, "children"),
    Input(ids.NEWER_COPY, "data"),
    field_inputs(["upload", "more", "example", "column", "against"]),
    prevent_initial_call=True,
)
def show_news(copy: dict[str, Any], series: Fields) -> list[str]:
    if any(copy["new"][name] != (text or "") for name, text in series.items()):
        return [""]
    return [_news(copy["page"], copy["old"], copy["new"])]


clientside_callback(
    ClientsideFunction("gou", "carryOver"), Input(ids.NEWER_COPY, "data"), prevent_initial_call=True
)


@job
def _news(page: str, old: Fields, new: Fields) -> str:
    expect(_SECONDS)
    before, after = map(_FINDERS[page], (old, new))
    both = {k: (before.dates[k], dates) for k, dates in after.dates.items() if k in before.dates}
    holding = before.holding, after.holding
    line = what_is_new(before.series, after.series, both, after.noun, after.reach, holding)
    may_wait = page != "Compare" and new["more"] and len(after.series) == len(before.series)
    return line + (" Any later rows wait for a newer copy of your other file." if may_wait else "")
