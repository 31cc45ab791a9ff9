"""The card "What next": the fan, a level's chances, what it rests on and the record."""

from dash import html

from gou_core.forecasting import words as outlook
from gou_core.forecasting.figures import record_figure
from gou_core.forecasting.futures import Futures
from gou_core.forecasting.record import Record
from layouts import ids, parts
from layouts.analyse.panels import OUTLOOK, RECORD
from layouts.controls import TYPING_MS, Form
from layouts.parts import Component, attributes, caveat, chart, hint, with_whole_dates


def what_next(form: Form) -> Component:
    asking = parts.side_by_side(
        form.text("until", "Horizon", "A date, or a length.", debounce=TYPING_MS),
        form.text("reach", "Level", "To get its chances.", debounce=TYPING_MS),
    )
    bounds = parts.side_by_side(
        *(
            form.text(
                name,
                name.title(),
                "A number, or none.",
                placeholder="automatic",
                debounce=TYPING_MS,
            )
            for name in ("floor", "cap")
        )
    )
    limits = parts.fold("Floor and cap", bounds)
    old = html.P("This outlook is old.", className="old")
    fan = chart("The ranges in which the series may go on", chart_id=ids.FAN_CHART)
    words = OUTLOOK.result(html.Div(id=ids.OUTLOOK_WORDS, className="stack"), kind="words")
    record = html.Details([html.Summary(id=ids.RECORD_LINE), html.Div(id=ids.RECORD)])
    return html.Section(
        [
            html.Div([html.H2("What next"), old, OUTLOOK.result(fan, kind="fan")]),
            html.Div([asking, limits, OUTLOOK.status(), words], className="stack"),
            OUTLOOK.result(html.Div(id=ids.OUTLOOK_BASIS), kind="below"),
            html.Div(
                [RECORD.status(), RECORD.result(record)],
                className="below",
            ),
        ],
        id=ids.WHAT_NEXT,
        className="card what-next",
        tabIndex=-1,
    )


def in_the_verdict(futures: Futures) -> Component:
    to_the_card = attributes(data_focus=f"#{ids.WHAT_NEXT}")
    return html.A(outlook.in_brief(futures), href=f"#{ids.WHAT_NEXT}", **to_the_card)


def in_words(futures: Futures, level: float | None) -> list[Component]:
    text = outlook.verdict(futures)
    text += "" if level is None else f" {outlook.on_level(futures, level)}"
    return [html.P(with_whole_dates(text)), *map(caveat, outlook.notes(futures))]


def basis(futures: Futures) -> list[Component]:
    return [
        html.P([outlook.on_regime(futures), " ", html.Span(outlook.NO_ADVICE, className="help")])
    ]


def record_in_full(futures: Futures, record: Record) -> list[Component]:
    if record.forecasts.empty:
        return []
    return [
        parts.pair(
            chart("Past 80% ranges against what came", record_figure(futures, record)),
            parts.table("The record", outlook.record_table(record)),
        ),
        hint(f"Each looked {outlook.horizon(futures)} ahead, and knew only its past."),
    ]
