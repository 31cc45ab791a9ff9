"""The outlook and its record. Both follow the series alone, and so no change of h calls them."""

from functools import partial
from typing import Any

from dash import Input, Output

from callbacks.analyse.selection import FitSelection
from callbacks.fields import field_input
from callbacks.panel import panel_callback
from callbacks.runtime.jobs import expect, job
from callbacks.runtime.services import services
from gou_core import checks
from gou_core.errors import InputError
from gou_core.forecasting import running as outlook
from gou_core.forecasting import words
from gou_core.forecasting.figures import fan_figure
from gou_core.forecasting.futures import PATHS, Futures
from gou_core.forecasting.horizon import steps_ahead
from gou_core.forecasting.record import IN_BRIEF, METHODS, Record
from gou_core.present.formatting import number
from gou_core.settings.text import Fields, parse_number
from layouts import ids
from layouts.analyse import what_next
from layouts.analyse.panels import OUTLOOK, RECORD
from layouts.parts import without_zoom

_STEP_SECONDS, _RECORD_SECONDS = 2e-4, 1.0


class _Ahead:
    """What is learnt is kept, and its futures are drawn anew: they are large, and quickly made."""

    def __init__(self, fields: Fields, until: str) -> None:
        selection = FitSelection(fields)
        self._dataset, self._cache = selection.dataset, selection.cache
        self._model = outlook.inherited(self._dataset, selection.settings)
        self._subject = self._dataset.key, self._model
        self._learnt = self._cache.kept(
            ("outlook", *self._subject), partial(outlook.learnt_from, self._dataset, self._model)
        )
        self.steps = steps_ahead(self._learnt.sample, None, until.strip() or None)

    def futures(self, paths: int = PATHS) -> Futures:
        return Futures.of(self._learnt, self.steps, paths)

    def record(self, methods: tuple[str, ...]) -> Record:
        def made() -> Record:
            expect(_RECORD_SECONDS + 10 * self.steps * _STEP_SECONDS)
            work = partial(outlook.record_of, self._dataset, self._model, self.steps, methods)
            return services().side_processes.outcome_of(work)

        return self._cache.kept(("record", self.steps, methods, *self._subject), made)


def level_in(typed: object) -> float | None:
    if not (text := str(typed or "").strip()):
        return None
    return checks.finite_number(parse_number(text, "reach"), "The level", "reach")


@panel_callback(
    OUTLOOK,
    Output(ids.FAN_CHART, "figure"),
    Output(ids.NEXT, "children"),
    Output(ids.OUTLOOK_WORDS, "children"),
    Output(ids.OUTLOOK_PARAMETERS, "children"),
    Output(ids.field("until"), "placeholder"),
    Output(ids.field("reach"), "placeholder"),
    Input(ids.OUTLOOK_FIELDS, "data"),
    field_input("until"),
    field_input("reach"),
    prevent_initial_call=True,
)
@job
def show_outlook(fields: Fields, until: str, reach: str) -> list[Any]:
    ahead, level = _Ahead(fields, until), level_in(reach)
    expect(ahead.steps * _STEP_SECONDS)
    futures = ahead.futures()
    return [
        without_zoom(fan_figure(futures, level)),
        what_next.in_the_verdict(futures),
        what_next.in_words(futures, level),
        what_next.parameters(futures),
        words.horizon(futures),
        f"such as {number(futures.ranges['upper_80'].iloc[-1]).replace(',', '')}",
    ]


@panel_callback(
    RECORD,
    Output(ids.RECORD_LINE, "children"),
    Output(ids.RECORD, "children"),
    Input(ids.OUTLOOK_FIELDS, "data"),
    field_input("until"),
    Input(ids.RECORD_LINE, "n_clicks"),
    prevent_initial_call=True,
)
def show_record(fields: Fields, until: str, clicks: int | None) -> list[Any]:
    try:
        return list(_record(fields, until, bool(clicks)))
    except InputError:  # the outlook's status says why
        return [None, None]


@job
def _record(fields: Fields, until: str, was_opened: bool) -> list[Any]:
    ahead = _Ahead(fields, until)
    record = ahead.record(METHODS if was_opened else IN_BRIEF)
    futures = ahead.futures(paths=1)  # only its dates are told
    in_full = what_next.record_in_full(futures, record) if was_opened else None
    return [words.on_record(futures, record), in_full]
