"""The controls of the Analyse page."""

import dash_mantine_components as dmc
from dash import dcc, html

from gou_core.analyses.study.published import BRENT_DATES, BRENT_SETTINGS
from gou_core.data.examples import EXAMPLES
from gou_core.formats.links.analysis import defaults_of, fields_for
from gou_core.settings.kinds import CHANGES, CHANGES_LABELS
from layouts import editors, ids
from layouts.analyse import panels
from layouts.controls import Form, options, slider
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

_MODELS = {"paper": "Paper's model", "auto": "Automatic"}
_SOURCES = {"example": "Example", "upload": "Upload", "simulate": "Simulate"}


def sidebar(form: Form, upload_mb: float) -> list[Component]:
    """The series, the model, and the paper's basis, h and penalty fit the first screen."""
    return [
        _data(form, upload_mb),
        _model(form),
        form.when("source", "simulate", section("Simulation", *_simulation(form))),
        section("Range", side_by_side(form.setting("start"), form.setting("end"))),
        form.when("model", "paper", _search(form)),
        _more(form),
    ]


def _data(form: Form, upload_mb: float) -> Component:
    form.values["source"] = panels.source_of(
        form.values
    )  # no field of the address: it follows them
    examples = options({name: example.title for name, example in EXAMPLES.items()})
    sending = [html.Span("Sending the file"), html.Progress(**attributes(aria_label="Progress"))]
    return section(
        "Data",
        form.segments("source", "Source of the data", _SOURCES, fullWidth=True, size="sm"),
        dcc.Store(ids.LAST_USED, data={}),
        html.Div(sending, id=ids.SENDING, className="tools", hidden=True),
        panels.OPENING.status(),
        html.P(id=ids.UPLOAD_NOTE, className="note", role="status"),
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
    )


def _upload(form: Form, upload_mb: float) -> list[Component]:
    invitation = [
        icon("upload"),
        html.Strong("Drop a file, or choose one"),
        html.Span(
            f"CSV, Excel, JSON or a saved analysis, up to {upload_mb:g} MB", className="help"
        ),
    ]
    paper = defaults_of(
        ["basis", "volatility", "penalty", "sigma", "uneven_steps", "lags", "seasons"]
    )
    paper |= fields_for(BRENT_SETTINGS) | {"model": "paper"}
    dropzone = html.Button(
        invitation, type="button", className="dropzone", **attributes(data_megabytes=upload_mb)
    )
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
        html.Div(panels.COLUMNS.status(), hidden=True),  # the fit's status says the same
        form.when(
            "upload",
            "",
            html.Div(
                [
                    html.Strong(id=ids.FILE_NAME),
                    button(
                        "Delete",
                        ids.DELETE_UPLOAD,
                        "link",
                        aria_label="Delete this upload from the server",
                    ),
                ],
                className="file",
            ),
            form.select(
                "column",
                "Column",
                "",
                {},
                searchable=True,
                placeholder="Automatic",
            ),
            fold(
                "The paper's Brent study",
                hint("For a file of Brent futures: 1993 to 2015, h = 63 and the paper's Δt."),
                setter("Use the paper's settings", paper | {"changes": "auto"}, ""),
                setter(
                    "Fit its published dates",
                    paper | fields_for({"change_points": BRENT_DATES}),
                    "",
                ),
            ),
        ),
    ]


def _simulation(form: Form) -> list[Component]:
    return [
        *editors.scenario_controls(form),
        side_by_side(
            form.text("duration", "Duration T", "In years."),
            form.count("path", "Seed", "Picks the path."),
        ),
        stepper("New path", "path"),
        fold("Steps and first value", *editors.stepping_controls(form)),
    ]


def _model(form: Form) -> Component:
    terms = editors.editor_control(editors.TERMS, "Terms", "The constant is always included.")
    drag = "Drag to set the shortest regime h"
    return section(
        "Model",
        form.segments("model", "Model", _MODELS, fullWidth=True, size="sm"),
        form.when(
            "model",
            "paper",
            form.setting("basis"),
            form.when("basis", "own", terms),
            form.setting("min_length"),
            slider(drag, id=ids.H_SLIDER, min=1, max=8, step=0.02, size="sm"),  # in logs
            form.setting("penalty"),
        ),
        form.when("model", "auto", html.Div(id=ids.CHOICES, className="stack choices")),
    )


def _search(form: Form) -> Component:
    return section(
        "Search",
        form.when("source", "example|upload", form.setting("log", help_id=ids.LOG_HELP)),
        form.setting("volatility"),
        form.choice(
            CHANGES, "Number of changes", "Automatic, your number m, or your dates.", CHANGES_LABELS
        ),
        form.when(CHANGES, "count", form.setting("n_changes")),
        form.when(
            CHANGES,
            "dates",
            form.setting("change_points"),
            hint("A click on the chart adds or removes one."),
        ),
        form.setting("method"),
    )


def _more(form: Form) -> Component:
    values = {"mll": "MLL (logℓ)", "lsse": "LSSE (SSE)"}
    return fold(
        "More settings",
        form.when(
            "model", "paper", *map(form.setting, ["seasons", "lags", "max_changes", "sigma"])
        ),
        *map(form.setting, ["dt", "uneven_steps"]),
        form.choice("value", "Value shown", "Both choose the same points.", values),
        form.setting("level"),
        side_by_side(form.setting("replicates"), form.setting("seed")),
    )
