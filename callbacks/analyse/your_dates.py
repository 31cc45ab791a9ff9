"""The test at each of the user's own dates."""

from dash import Input, Output

from callbacks.analyse.selection import FitSelection
from callbacks.panel import panel_callback
from callbacks.runtime.jobs import job
from gou_core.changes.date_answers import date_answers
from gou_core.io.named_dates import MOST_DATES
from gou_core.settings.text import Fields
from layouts import ids
from layouts.analyse import happened
from layouts.analyse.panels import DATES
from layouts.parts import Component


def dates_fields(fields: Fields) -> Fields:
    """With no dates, no change of a setting calls anything here."""
    return fields if fields["your_dates"].strip() else {}


@panel_callback(
    DATES,
    Output(ids.YOUR_DATES, "children"),
    Input(ids.DATES_FIELDS, "data"),
    prevent_initial_call=True,
)
def show_your_dates(fields: Fields) -> list[Component]:
    return [_answers(fields) if fields else None]


@job
def _answers(fields: Fields) -> Component:
    selection = FitSelection(fields)
    count = min(len(selection.fields["your_dates"].splitlines()), MOST_DATES)
    each = selection.effort.replicates(selection.analysis.settings.replicates)
    fit = selection.fit(count * each)
    return happened.your_dates(fit, date_answers(fit))
