"""What stands under the chart: the list "What happened", and the user's own dates."""

import json
from typing import Any

import dash_mantine_components as dmc
from dash import html

from gou_core.changes.event import HOLDS_UP, Event
from gou_core.changes.model import known_point, known_within
from gou_core.changes.result import Result
from gou_core.changes.survey import DateAnswer, Survey
from gou_core.changes.words import happenings
from gou_core.changes.words.truth import truth_table
from gou_core.changes.words.verdict import footnote
from gou_core.changes.words.your_dates import answer_text, dates_table
from gou_core.data.labels import label_text
from gou_core.formats.links.analysis import fields_for
from gou_core.present.timeline import Timeline
from layouts import ids
from layouts.analyse.panels import DATES
from layouts.controls import TYPING_MS, Form
from layouts.parts import Component, attributes, fold, hint, setter, table, with_whole_dates

_MOST_IN_VIEW = 6  # under each heading


def what_happened(result: Result, survey: Survey) -> list[Component]:
    """A click on a row zooms to it."""

    def rows(events: list[Event]) -> Component:
        return html.Ul([html.Li(_row(result, survey, each)) for each in sorted(events)])

    found, parts = happenings.sections(survey), list[Component]()
    for title, events in found.items():
        if title == happenings.MINOR:
            parts.append(fold(title, rows(events)))
            continue
        ranked = sorted(events, key=lambda each: each.status != HOLDS_UP)
        shown, rest = ranked[:_MOST_IN_VIEW], ranked[_MOST_IN_VIEW:]
        parts += [html.H3(title), rows(shown)]
        parts += [fold(f"{len(rest):,} more", rows(rest))] if rest else []
    if not found.keys() - {happenings.MINOR}:
        parts[:0] = [html.H3(happenings.IN_FIT), html.P("No change, and no large move.")]
    holds = setter("Would it hold?", {"tab": "sensitivity"}, data_focus=".tabs")
    return [*parts, html.P([footnote(result, survey), " ", holds], className="help")]


def zoom_to(result: Result, survey: Survey, event: Event) -> dict[str, Any]:
    """The attributes of a button that shows this event in the chart."""
    start, end = min(event.point, event.span[0]), event.end
    room = max(end - start, 2 * survey.reach, 20)
    ends = max(start - room, 0), min(end + room, result.model.n)
    return {"data_span": json.dumps(Timeline(result.model.sample.labels).at(ends))}


def _row(result: Result, survey: Survey, event: Event) -> Component:
    cells = [html.Span(with_whole_dates(text)) for text in happenings.cells(result, survey, event)]
    kind = "firm" if event.status == HOLDS_UP else ""
    zoom = attributes(**zoom_to(result, survey, event))
    return html.Button(cells, type="button", className=kind, **zoom)


def true_changes(result: Result, survey: Survey | None) -> list[Component]:
    """For a simulation."""
    if truth := truth_table(result, survey):
        return [table("True changes", truth, "truth")]
    found = (
        " So any that is shown is false." if result.n_changes or (survey and survey.holding) else ""
    )
    return [hint(f"This simulation has no true change.{found}")]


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
        rows.append(html.Li([title, f": {answer_text(result, each)} ", _pin(result, each.pin)]))
    return [html.Ul(rows, className="your-dates"), hint(dates_table(result, answers).note)]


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
