"""What stands under the chart: the list "What happened", and the user's own dates."""

import json

import dash_mantine_components as dmc
from dash import html

from gou_core.analyses.detect.result import Result
from gou_core.formats.links.analysis import fields_for
from gou_core.present.account import Account
from gou_core.present.figures.timeline import Timeline
from gou_core.present.your_dates import DateAnswer, dates_table
from layouts import ids
from layouts.analyse.panels import DATES
from layouts.controls import Form
from layouts.parts import Component, attributes, fold, hint, setter

_MOST_IN_VIEW = 5
_TYPING_MS = 600


def what_happened(result: Result, account: Account) -> list[Component]:
    """A click on a row zooms to it. Without an opinion there is nothing."""
    if not account.is_checked:
        return []
    timeline, rows = Timeline(result.model.sample.labels), []
    for each in account.happenings:
        span = attributes(data_span=json.dumps(timeline.at([each.first, each.last])))
        cells = [html.Span(text) for text in (each.when, each.kind, each.what, each.how_sure)]
        kind = "firm" if each.is_firm else ""
        rows.append(html.Li(html.Button(cells, type="button", className=kind, **span)))
    shown, rest = rows[:_MOST_IN_VIEW], rows[_MOST_IN_VIEW:]
    return [
        html.H3("What happened"),
        html.Ul(shown)
        if shown
        else html.P("Nothing stands out: no change, no large move and no wild spell."),
        fold(f"{len(rest):,} more", html.Ul(rest)) if rest else None,
        hint(account.footnote),
    ]


def your_dates_fold(form: Form) -> Component:
    box = dmc.Textarea(
        description="A date on each line, and a name if you like. They are drawn on the chart.",
        placeholder="2014-11-27 OPEC meeting",
        debounce=_TYPING_MS,
        spellCheck=False,
        autosize=True,
        minRows=2,
        maxRows=8,
        **attributes(aria_label="Your dates"),
        **form.bind("your_dates"),
    )
    answers = DATES.result(html.Div(id=ids.YOUR_DATES))
    return fold("Your dates", box, DATES.status(), answers, open=bool(form.values["your_dates"]))


def your_dates(result: Result, answers: list[DateAnswer]) -> list[Component]:
    rows = []
    for each in answers:
        title = html.Strong(f"{each.date.label} {each.date.name}".strip())
        pin = _pin(result, each) if each.is_tested else None
        rows.append(html.Li([title, f": {each.answer} ", pin]))
    return [html.Ul(rows, className="your-dates"), hint(dates_table(answers).note)]


def _pin(result: Result, answer: DateAnswer) -> Component:
    """A button that adds the date to the known changes, or takes it out."""
    known = result.settings.known_dates or ()
    others = [each for each in known if result.model.positions((each,)) != (answer.date.point,)]
    if len(others) < len(known):
        return setter("Unpin", fields_for({"known_dates": others or None}))
    return setter("Pin as a change", fields_for({"known_dates": [*known, answer.date.label]}))
