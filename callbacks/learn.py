"""The live figures of the open lesson."""

from typing import Any

from dash import Input, Output, clientside_callback, no_update

from callbacks.fields import chart_width, field_input, field_inputs
from callbacks.panel import panel_callback
from callbacks.runtime.jobs import job
from gou_core import checks
from gou_core.errors import InputError
from gou_core.formats.links import check_version
from gou_core.lessons import DEMONSTRATIONS
from gou_core.settings.text import parse_number
from layouts import ids
from layouts.fields import as_fields
from layouts.learn import DEFAULTS, LESSON, links
from layouts.lessons import LESSONS, SLIDERS
from layouts.parts import without_zoom


@panel_callback(
    LESSON,
    *(Output(chart, "figure") for chart in ids.LESSON_CHARTS),
    Output(ids.LESSON_READING, "children"),
    Output(ids.LESSON_LINKS, "children"),
    Output(ids.LESSON_READING, "className"),
    field_inputs(DEFAULTS),
    Input(ids.WIDTH, "data"),
)
@job
def draw_lesson(controls: dict[str, Any], width: int) -> list[Any]:
    fields = as_fields(controls, DEFAULTS)
    check_version(fields)
    key = checks.one_of(fields["lesson"], LESSONS, "The lesson", "lesson")
    values = {}
    for name, slider in LESSONS[key].sliders.items():
        values[name] = parse_number(fields[name], name)
        if not slider.least <= values[name] <= slider.most:
            raise InputError(
                f"{slider.label} runs from {slider.least:g} to {slider.most:g}. Move its slider."
            )
    shown = DEMONSTRATIONS[key](**values, width=chart_width(width))
    first, second, *_ = [*map(without_zoom, shown.figures), no_update]
    return [first, second, shown.reading, links(shown.links), f"reading lesson-{key}"]


for _name in SLIDERS:
    clientside_callback(
        "(value) => value", Output(ids.named("value_of", _name), "children"), field_input(_name)
    )
