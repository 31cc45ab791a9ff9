"""The outlook and its record. Both follow the series alone, and so no change of h calls them."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from dash import Input, Output

from callbacks.analyse.selection import FitSelection
from callbacks.fields import field_inputs
from callbacks.panel import panel_callback
from callbacks.runtime.jobs import expect, job
from callbacks.runtime.services import services
from gou_core import checks
from gou_core.data.dataset import ASKED_OF_AN_OUTLOOK, Dataset
from gou_core.errors import InputError
from gou_core.forecasting import running as outlook
from gou_core.forecasting import words
from gou_core.forecasting.bounds import bound_text
from gou_core.forecasting.figures import fan_figure
from gou_core.forecasting.futures import PATHS, Futures
from gou_core.forecasting.horizon import steps_ahead
from gou_core.forecasting.record import IN_BRIEF, METHODS, Record
from gou_core.present.formatting import number
from gou_core.settings.text import Fields, parse_number, without_thousands
from layouts import ids
from layouts.analyse import what_next
from layouts.analyse.panels import OUTLOOK, RECORD
from layouts.parts import without_zoom

_STEP_SECONDS, _RECORD_SECONDS = 2e-4, 1.0


class _Ahead:
    """What is learnt is kept, and its futures are drawn anew: they are large, and quickly made."""

    def __init__(self, fields: Fields, typed: Mapping[str, Any]) -> None:
        selection = FitSelection(fields)
        self._dataset, self._cache = as_asked(selection.dataset, typed), selection.cache
        chosen = {"log"} - selection.given.keys()
        self._model = outlook.inherited(self._dataset, selection.settings, chosen)
        self.level = self._dataset.reach
        self._subject = self._dataset.key, self._model, self._dataset.floor, self._dataset.cap
        self._learnt = self._cache.kept(
            ("outlook", *self._subject), partial(outlook.learnt_from, self._dataset, self._model)
        )
        self.steps = steps_ahead(self._learnt.sample, None, self._dataset.until or None)

    def futures(self, paths: int = PATHS) -> Futures:
        return Futures.of(self._learnt, self.steps, paths)

    def record(self, methods: tuple[str, ...]) -> Record:
        def made() -> Record:
            expect(_RECORD_SECONDS + 10 * self.steps * _STEP_SECONDS)
            work = partial(outlook.record_of, self._dataset, self._model, self.steps, methods)
            return services().side_processes.outcome_of(work)

        return self._cache.kept(("record", self.steps, methods, *self._subject), made)


def as_asked(dataset: Dataset, typed: Mapping[str, Any]) -> Dataset:
    """With what the card's controls hold."""
    until, reach, floor, cap = (str(typed.get(k) or "").strip() for k in ASKED_OF_AN_OUTLOOK)
    level = None
    if reach:
        level = parse_number(without_thousands(reach), "reach")
        level = checks.finite_number(level, "The level", "reach")
    asked = until, level, bound_text(floor, "floor"), bound_text(cap, "cap")
    if asked == (dataset.until, dataset.reach, dataset.floor, dataset.cap):
        return dataset  # a copy must hash its values anew
    return replace(dataset, until=until, reach=level, floor=asked[2], cap=asked[3])


@panel_callback(
    OUTLOOK,
    Output(ids.FAN_CHART, "figure"),
    Output(ids.NEXT, "children"),
    Output(ids.OUTLOOK_WORDS, "children"),
    Output(ids.OUTLOOK_BASIS, "children"),
    Output(ids.field("until"), "placeholder"),
    Output(ids.field("reach"), "placeholder"),
    Input(ids.OUTLOOK_FIELDS, "data"),
    field_inputs(ASKED_OF_AN_OUTLOOK),
    prevent_initial_call=True,
)
@job
def show_outlook(fields: Fields, typed: dict[str, Any]) -> list[Any]:
    ahead = _Ahead(fields, typed)
    expect(ahead.steps * _STEP_SECONDS)
    futures = ahead.futures()
    return [
        without_zoom(fan_figure(futures, ahead.level)),
        what_next.in_the_verdict(futures),
        what_next.in_words(futures, ahead.level),
        what_next.basis(futures),
        words.horizon(futures),
        f"such as {number(futures.ranges['upper_80'].iloc[-1]).replace(',', '')}",
    ]


@panel_callback(
    RECORD,
    Output(ids.RECORD_LINE, "children"),
    Output(ids.RECORD, "children"),
    Input(ids.OUTLOOK_FIELDS, "data"),
    field_inputs(["until", "floor", "cap"]),
    Input(ids.RECORD_LINE, "n_clicks"),
    prevent_initial_call=True,
)
def show_record(fields: Fields, typed: dict[str, Any], clicks: int | None) -> list[Any]:
    try:
        return list(_record(fields, typed, bool(clicks)))
    except InputError:  # the outlook's status says why
        return [None, None]


@job
def _record(fields: Fields, typed: dict[str, Any], was_opened: bool) -> list[Any]:
    ahead = _Ahead(fields, typed)
    record = ahead.record(METHODS if was_opened else IN_BRIEF)
    futures = ahead.futures(paths=1)  # only its dates are told
    in_full = what_next.record_in_full(futures, record) if was_opened else None
    return [words.on_record(futures, record), in_full]
