"""The Learn page: one lesson at a time, beside its live figures."""

from itertools import pairwise

import dash_mantine_components as dmc
from dash import dcc, html

from gou_core.links.fields import Fields
from layouts import ids, parts
from layouts.controls import slider
from layouts.lessons import LESSONS, Slider
from layouts.parts import Component, attributes, chart, result_of, setter, status, when

DEFAULTS = {"lesson": next(iter(LESSONS))} | {
    name: f"{control.default:g}"
    for lesson in LESSONS.values()
    for name, control in lesson.sliders.items()
}


def learn_page(query: Fields) -> Component:
    values = DEFAULTS | dict(query)
    if values["lesson"] not in LESSONS:
        values["lesson"] = DEFAULTS["lesson"]
    contents = dmc.SegmentedControl(
        id=ids.field("lesson"),
        value=values["lesson"],
        data=[
            {"value": key, "label": f"{number}. {lesson.title.split(',')[0]}"}
            for number, (key, lesson) in enumerate(LESSONS.items(), 1)
        ],
        className="lessons",
        withItemsBorders=False,
        **attributes(aria_label="Lesson"),
    )
    first, second = ids.LESSON_CHARTS
    figures = result_of(
        "lesson",
        html.P(id=ids.LESSON_READING, className="reading", **attributes(aria_live="polite")),
        chart("The lesson's series", chart_id=first, displayModeBar=False),
        when(
            "lesson=one-change|how-many|noise|brent",
            chart("What the search sees", chart_id=second, displayModeBar=False),
        ),
        kind="lesson-figures",
    )
    words = [_lesson(key, values) for key in LESSONS]
    opener = html.A(
        "Open this in Analyse", id=ids.LESSON_LINK, href="./", className="button primary"
    )
    onward = [
        when(f"lesson={key}", setter("Next lesson", {"lesson": following}, ""))
        for key, following in pairwise(LESSONS)
    ]
    return html.Main(
        [
            contents,
            html.Div(
                [
                    html.Section(
                        [*words, html.Div([opener, *onward], className="tools")],
                        className="card stack",
                    ),
                    html.Section([status("lesson"), figures], className="card"),
                ],
                className="lesson",
            ),
            parts.page_setup(page="Learn", defaults=DEFAULTS, values=values, views={}),
        ],
        id="results",
        tabIndex=-1,
        className="learn",
    )


def _lesson(key: str, values: Fields) -> Component:
    lesson = LESSONS[key]
    return when(
        f"lesson={key}",
        html.H1(lesson.title),
        html.P(lesson.text),
        html.Div(
            dcc.Markdown(f"$$\n{lesson.formula}\n$$", mathjax=True),
            className="formula",
            role="img",
            **attributes(aria_label=f"Formula: {lesson.formula}"),
        ),
        *(_slider(name, control, values[name]) for name, control in lesson.sliders.items()),
    )


def _slider(name: str, control: Slider, text: str) -> Component:
    try:
        value = min(max(control.least, float(text)), control.most)
    except ValueError:
        value = control.default
    label = html.Div(
        [control.label, html.Output(**attributes(data_shows=name))], className="slider-label"
    )
    bar = slider(
        ids.field(name),
        control.label,
        min=control.least,
        max=control.most,
        step=control.step,
        value=value,
    )
    return html.Div([label, bar])
