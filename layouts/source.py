"""The part of the sidebar that chooses the series. Analyse, Monitor and Compare share it."""

from collections.abc import Sequence

import dash_mantine_components as dmc
from dash import dcc, html

from gou_core.data.examples import EXAMPLES
from gou_core.formats.links import as_query
from gou_core.formats.links.analysis import example_fields
from gou_core.phrases import counted, listed
from gou_core.settings.text import Fields
from layouts import editors, ids
from layouts.controls import Form, options
from layouts.panel import Panel
from layouts.parts import (
    Component,
    attributes,
    button,
    fold,
    hint,
    icon,
    setter,
    side_by_side,
    stepper,
)
from layouts.shell import section

COLUMNS = Panel("columns")
OPENING = Panel("opening", "Reading the file")
NEWS = Panel("news", "Seeing what is new", follows=True)
FIRST_EXAMPLE = example_fields("spread")

_SOURCES = {"example": "Example", "upload": "Upload", "simulate": "Simulate"}


def source_of(fields: Fields) -> str:
    return "example" if fields["example"] else "upload" if fields["upload"] else "simulate"


def with_source(query: Fields, otherwise: Fields) -> Fields:
    has_source = any(query.get(name) for name in ("example", "upload", "regimes"))
    return query if has_source else {**otherwise, **query}


def data_section(
    form: Form, upload_mb: float, picks_series: bool = True, uses_regressors: bool = False
) -> Component:
    form.values["source"] = source_of(form.values)  # no field of the address: it follows them
    examples = options({name: example.title for name, example in EXAMPLES.items()})
    sending = [html.Span("Sending the file"), html.Progress(**attributes(aria_label="Progress"))]
    series = side_by_side(
        _series_picker(form, "column", "bottom-start"),
        _series_picker(form, "against", "bottom-end"),
    )
    return section(
        "Data",
        form.segments("source", "Source of the data", _SOURCES, fullWidth=True, size="sm"),
        dcc.Store(ids.LAST_USED, data={}),
        html.Div(sending, id=ids.SENDING, className="tools", hidden=True),
        OPENING.status(),
        html.Div(COLUMNS.status(), hidden=True),  # the result's status says the same
        html.P(id=ids.UPLOAD_NOTE, className="note", role="status"),
        dcc.Store(ids.OWN_FILES, storage_type="local"),
        html.Div(id=ids.OTHER_FILES, className="note"),
        form.when(
            "source",
            "example",
            dmc.Select(
                id=ids.EXAMPLE,
                data=examples,
                allowDeselect=False,
                **attributes(aria_label="Example"),
            ),
            hint("", id=ids.NOTICE),
        ),
        form.when("source", "upload", *_upload(form, upload_mb)),
        form.when("source", "simulate", editors.preset_picker(form, "analyse")),
        html.Div(form.when("source", "example|upload", series), hidden=not picks_series),
        html.Div(html.P(id=ids.SAVED_REGRESSORS), hidden=not uses_regressors, className="saved"),
    )


def _series_picker(form: Form, name: str, position: str) -> Component:
    """`callbacks.source.columns` gives it its choices."""
    menu = {"width": 280, "position": position}
    return form.select(name, name.title(), "", {}, searchable=True, comboboxProps=menu)


def spread_section(form: Form, *more: Component) -> Component:
    """Shown while the series is set against another."""
    return html.Div(
        section("Spread", form.setting("hedge"), *more), id=ids.SPREAD_SETTINGS, hidden=True
    )


def saved_regressors(names: Sequence[str], are_used: bool) -> list[Component] | None:
    if not names:
        return None
    if are_used:
        return [
            f"Saved regressors: {listed(names)}. ",
            setter("Remove", {"saved_regressors": "no"}),
        ]
    return [f"Left out: {listed(names)}. ", setter("Put back", {"saved_regressors": "yes"})]


def what_is_new() -> Component:
    """One line below the verdict, once a newer copy has taken a file's place."""
    line = html.P(id=ids.NEWS_LINE, className="note", role="status")
    return html.Div([dcc.Store(ids.NEWER_COPY), NEWS.status(), line], className="news")


def keep_the_series() -> Component:
    """Beside a refused file."""
    return button("Keep the previous series", data_dismiss="")


def other_files(names: dict[str, str], about: dict[str, str]) -> Component:
    """By token: the user's uploads that the page does not have open, and a line on each."""
    if not names:
        return None
    rows = []
    for token, name in names.items():
        opens = html.A(name, href="?" + as_query({"upload": token}, {}), title=name)
        delete = button("×", ids.named("delete_files", token), "quiet", aria_label=f"Delete {name}")
        rows.append(html.Span([opens, delete], className="one-file"))
        rows.append(hint(about[token]))
    every = button("Delete them all", ids.named("delete_files", ",".join(names)), "link")
    title = f"Also on the server: {counted(len(names), 'file')} of yours"
    return fold(title, *rows, every if len(names) > 1 else None)


def range_section(form: Form) -> Component:
    return section("Range", side_by_side(form.setting("start"), form.setting("end")))


def simulation_section(form: Form) -> Component:
    controls = [
        *editors.scenario_controls(form),
        side_by_side(
            form.text("duration", "Duration T", "In years."),
            form.count("path", "Seed", "Picks the path."),
        ),
        stepper("New path", "path"),
        fold("Steps and first value", *editors.stepping_controls(form)),
    ]
    return form.when("source", "simulate", section("Simulation", *controls))


def file_names(names: dict[str, str]) -> Component:
    """By token. Of several, each has a button that removes it."""
    if len(names) < 2:
        return "".join(names.values())
    rows = []
    for token, name in names.items():
        remove = button("×", ids.named("remove_file", token), "quiet", aria_label=f"Remove {name}")
        rows.append(html.Span([html.Span(name, title=name), remove], className="one-file"))
    return rows


def _upload(form: Form, upload_mb: float) -> list[Component]:
    invitation = [
        icon("upload"),
        html.Strong("Drop a file, or choose one"),
        html.Span(
            f"CSV, Excel, JSON or a saved analysis, up to {upload_mb:g} MB", className="help"
        ),
    ]
    dropzone = html.Button(
        invitation, type="button", className="dropzone", **attributes(data_megabytes=upload_mb)
    )
    files = [
        html.Strong(id=ids.FILE_NAME),
        dcc.Upload(button("Add a file", kind="link"), id=ids.ADD_FILE),
        button(
            "Delete", ids.DELETE_UPLOAD, "link", aria_label="Delete this upload from the server"
        ),
    ]
    return [
        dcc.Upload(dropzone, id=ids.UPLOAD),
        dcc.Store(ids.UPLOADED),
        dmc.Textarea(
            id=ids.PASTE,
            placeholder="or paste cells from a spreadsheet",
            debounce=600,
            spellCheck=False,
            inputProps={"rows": 1, "wrap": "off"},
            **attributes(aria_label="Paste data"),
        ),
        form.when("upload", "", html.Div(files, className="file")),
    ]
