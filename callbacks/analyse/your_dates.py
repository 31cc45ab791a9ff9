"""The test at each of the user's own dates."""

from dash import Input, Output

from callbacks.analyse.selection import FitSelection
from callbacks.panel import panel_callback
from callbacks.runtime.jobs import job
from gou_core.data.named_dates import MOST_DATES
from gou_core.present.your_dates import date_answers
from gou_core.settings.text import Fields
from layouts import ids
from layouts.analyse import happened
from layouts.analyse.panels import DATES
from layouts.parts import Component


@panel_callback(
    DATES, Output(ids.YOUR_DATES, "children"), Input(ids.SHOWN, "data"), prevent_initial_call=True
)
def show_your_dates(shown: Fields) -> list[Component]:
    return [_answers(shown) if shown and shown["your_dates"].strip() else None]


@job
def _answers(shown: Fields) -> Component:
    selection = FitSelection(shown)
    count = min(len(selection.fields["your_dates"].splitlines()), MOST_DATES)
    each = selection.effort.replicates(selection.analysis.settings.replicates)
    fit = selection.fit(count * each, tested=True)
    return happened.your_dates(fit, date_answers(fit))
