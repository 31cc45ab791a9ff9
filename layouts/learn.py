"""The Learn page: one lesson at a time, beside its live figures."""

from itertools import pairwise

from dash import dcc, html

from gou_core.formats.links import VERSION, analysis, as_query
from gou_core.lessons.demonstration import Link
from gou_core.settings.text import Fields
from layouts import ids, monitor
from layouts.controls import Form
from layouts.exports import copy_link
from layouts.lessons import LESSONS, SLIDERS
from layouts.panel import Panel
from layouts.parts import Component, attributes, chart, setter
from layouts.shell import PAGES

LESSON = Panel("lesson")

DEFAULTS = {"v": VERSION, "lesson": next(iter(LESSONS))}
DEFAULTS |= {name: f"{control.default:g}" for name, control in SLIDERS.items()}

_DEFAULTS_OF = {"Analyse": analysis.DEFAULTS, "Monitor": monitor.DEFAULTS}


def learn_page(query: Fields) -> Component:
    form = Form(DEFAULTS, query)
    if form.values["lesson"] not in LESSONS:
        form.values["lesson"] = DEFAULTS["lesson"]
    titles = {
        key: f"{number}. {lesson.tab}" for number, (key, lesson) in enumerate(LESSONS.items(), 1)
    }
    contents = form.segments(
        "lesson", "Lesson", titles, className="lessons", withItemsBorders=False, size="sm"
    )
    first, second = ids.LESSON_CHARTS
    figures = LESSON.result(
        html.P(id=ids.LESSON_READING, className="reading", **attributes(aria_live="polite")),
        chart("The lesson's series", chart_id=first),
        form.when(
            "lesson",
            "one-change|how-many|noise|walk|jump|delay|brent",
            chart("What the search sees", chart_id=second),
        ),
        kind="lesson-figures",
    )
    onward = [
        form.when(
            "lesson", key, setter("Next lesson", {"lesson": following}, "", data_focus="#results")
        )
        for key, following in pairwise(LESSONS)
    ]
    words = [
        *(_lesson(form, key) for key in LESSONS),
        html.Div(
            [html.Div(id=ids.LESSON_LINKS, className="tools"), *onward, copy_link()],
            className="tools",
        ),
    ]
    cards = [
        html.Section(words, className="card stack"),
        html.Section([LESSON.status(), figures], className="card"),
    ]
    return html.Main(
        [contents, html.Div(cards, className="lesson"), form.closing("Learn", chart=first)],
        id="results",
        tabIndex=-1,
        className="learn",
    )


def links(onward: list[Link]) -> list[Component]:
    """The first is the lesson's main button."""
    return [
        html.A(
            each.label,
            href=f"{PAGES[each.page]}?{as_query(each.fields, _DEFAULTS_OF[each.page])}",
            className="button" if number else "button primary",
        )
        for number, each in enumerate(onward)
    ]


def _lesson(form: Form, key: str) -> Component:
    lesson = LESSONS[key]
    formula = html.Div(
        dcc.Markdown(f"$$\n{lesson.formula}\n$$", mathjax=True),
        className="formula",
        role="img",
        **attributes(aria_label=f"Formula: {lesson.formula}"),
    )
    sliders = [_slider(form, name) for name in lesson.sliders]
    return form.when("lesson", key, html.H1(lesson.title), html.P(lesson.text), formula, *sliders)


def _slider(form: Form, name: str) -> Component:
    control = SLIDERS[name]
    shown = html.Output(id=ids.named("value_of", name))
    return html.Div(
        [
            html.Div([control.label, shown], className="slider-label"),
            form.slider(name, control.label, control.least, control.most, control.step),
        ]
    )
