"""What stands under the chart: the list "What happened", and the user's own dates."""

import json

import dash_mantine_components as dmc
from dash import html

from gou_core.changes.model import known_point, known_within
from gou_core.changes.result import Result
from gou_core.changes.words.account import Account
from gou_core.changes.words.happenings import Happening, in_order
from gou_core.changes.words.truth import truth_table
from gou_core.changes.words.your_dates import DateAnswer, dates_table
from gou_core.data.labels import label_text
from gou_core.formats.links.analysis import fields_for
from gou_core.present.timeline import Timeline
from layouts import ids
from layouts.analyse.panels import DATES
from layouts.controls import TYPING_MS, Form
from layouts.parts import Component, attributes, fold, hint, setter, table, with_whole_dates

_MOST_IN_VIEW = 6


def what_happened(result: Result, account: Account) -> list[Component]:
    """A click on a row zooms to it. Without an opinion there is nothing."""
    if not account.is_checked:
        return []
    timeline = Timeline(result.model.sample.labels)

    def row(each: Happening) -> Component:
        span = attributes(data_span=json.dumps(timeline.at(each.shown_by)))
        cells = [html.Span(with_whole_dates(text)) for text in each[:4]]
        kind = "firm" if each.holds_up else ""
        return html.Li(html.Button(cells, type="button", className=kind, **span))

    first, others = account.happenings[:_MOST_IN_VIEW], account.happenings[_MOST_IN_VIEW:]
    shown, rest = (list(map(row, in_order(some))) for some in (first, others))
    return [
        html.H3("What happened"),
        html.Ul(shown)
        if shown
        else html.P("Nothing stands out: no change, no large move and no wild spell."),
        fold(f"{len(rest):,} more", html.Ul(rest)) if rest else None,
        hint(account.footnote),
    ]


def true_changes(result: Result) -> list[Component]:
    """Only a simulation has them."""
    if not (truth := truth_table(result)):
        return []
    return [table("True changes", truth, "truth")]


def your_dates_fold(form: Form) -> Component:
    box = dmc.Textarea(
        description="A day, a month or a year on each line, and a name if you like.",
        placeholder="2014-11-27 OPEC meeting",
        debounce=TYPING_MS,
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
        title = html.Strong(with_whole_dates(f"{each.date.label} {each.date.name}".strip()))
        rows.append(html.Li([title, f": {each.answer} ", _pin(result, each.pin)]))
    return [html.Ul(rows, className="your-dates"), hint(dates_table(answers).note)]


def _pin(result: Result, point: int | None) -> Component:
    """A button that adds a change point to the known ones, or takes it out."""
    if point is None:
        return None
    sample, settings = result.model.sample, result.settings
    known, within = settings.known_dates or (), known_within(result.dataset, settings)
    same = [each for each in within if abs(known_point(sample, settings, each) - point) <= 1]
    if same:
        return setter(
            "Unpin", fields_for({"known_dates": [e for e in known if e not in same] or None})
        )
    # In a fall of several steps, a date stands for the value before it.
    dates = [label_text(label) for label in sample.labels[point : point + 2]]
    date = next((each for each in dates if known_point(sample, settings, each) == point), dates[0])
    return setter("Pin as a change", fields_for({"known_dates": [*known, date]}))
