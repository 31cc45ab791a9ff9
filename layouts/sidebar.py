"""The controls of the Analyse page."""

import dash_mantine_components as dmc
from dash import dcc, html

from gou_core.examples import EXAMPLES
from gou_core.links.analysis import changed_fields
from gou_core.study.published import BRENT_DATES, BRENT_SETTINGS
from layouts import editors, ids
from layouts.controls import BASES, Form, options, slider
from layouts.parts import (
    Component,
    Updates,
    action,
    attributes,
    fold,
    hint,
    icon,
    key_of,
    setter,
    status,
    when,
)
from layouts.shell import section

_SOURCES = {"example": "Example", "upload": "Upload", "simulate": "Simulate"}
_CHANGES = {"auto": "Automatic", "count": "Given m", "dates": "Given dates"}


def sidebar(form: Form, upload_mb: float) -> list[Component]:
    return [_data(form, upload_mb), _model(form), _search(form), _more(form)]


def column_updates(columns: dict[str, str], chosen: str) -> Updates:
    select = {"data": options(columns), "placeholder": chosen, "disabled": not columns}
    return {key_of(ids.field("column")): select}


def _data(form: Form, upload_mb: float) -> Component:
    examples = {name: example.title for name, example in EXAMPLES.items()}
    return section(
        "Data",
        dmc.SegmentedControl(
            id=ids.SOURCE,
            data=options(_SOURCES),
            fullWidth=True,
            **attributes(aria_label="Source of the data"),
        ),
        when(
            "source=example",
            form.select("example", "Example", "", examples),
            hint("", id=ids.NOTICE),
        ),
        when("source=upload", *_upload(form, upload_mb)),
        when("source=simulate", *_simulation(form)),
        when(
            "source=example|upload",
            html.Div(
                [
                    form.text("start", "From", "Year-month-day.", "the start"),
                    form.text("end", "To", "Included.", "the end"),
                ],
                className="side-by-side",
            ),
            form.choice(
                "log",
                "Log prices",
                html.Span("Changes then count in percent.", id=ids.LOG_HELP),
                {"auto": "Automatic", "yes": "On", "no": "Off"},
            ),
        ),
    )


def _upload(form: Form, upload_mb: float) -> list[Component]:
    invitation = [
        icon("upload"),
        html.Strong("Drop a file, or choose one"),
        html.Span(f"CSV, Excel or a saved analysis, up to {upload_mb:g} MB", className="help"),
    ]
    paper = changed_fields(BRENT_SETTINGS) | {
        "basis": "constant",
        "volatility": "constant",
        "penalty": "sic",
        "sigma": "realised",
        "uneven_steps": "no",
    }
    return [
        dcc.Upload(html.Button(invitation, type="button", className="dropzone"), id=ids.UPLOAD),
        dcc.Store(ids.UPLOADED),
        dmc.Textarea(
            id=ids.PASTE,
            placeholder="or paste cells from a spreadsheet",
            debounce=600,
            spellCheck=False,
            inputProps={"rows": 1, "wrap": "off"},
            **attributes(aria_label="Paste data"),
        ),
        status("open"),
        when(
            "upload",
            html.Div(
                [
                    html.Strong(id=ids.FILE_NAME),
                    action(
                        "Delete",
                        "delete-upload",
                        "link",
                        aria_label="Delete this upload from the server",
                    ),
                ],
                className="file",
            ),
            form.select(
                "column",
                "Column",
                "The series to analyse.",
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
                    paper | changed_fields({"change_points": BRENT_DATES}),
                    "",
                ),
            ),
        ),
    ]


def _simulation(form: Form) -> list[Component]:
    return [
        editors.preset_picker(),
        *editors.regime_controls(form),
        html.Div(
            [
                form.text("duration", "Duration T", "In years."),
                form.count("path", "Seed", "Picks the path."),
            ],
            className="side-by-side",
        ),
        action("New path", "next", data_field="path"),
        fold("Steps and first value", *editors.stepping_controls(form)),
    ]


def _model(form: Form) -> Component:
    return section(
        "Model",
        form.select(
            "basis", "Basis", "The shape of the long-run level.", BASES | {"own": "Your own terms"}
        ),
        when(
            "basis=own",
            editors.editor("terms", "Terms", "The constant is always included.", "term"),
        ),
        form.volatility(),
    )


def _search(form: Form) -> Component:
    return section(
        "Search",
        form.count("min_length", "Shortest regime h", "In observations.", least=3),
        slider(
            ids.H_SLIDER,
            "Drag to set the shortest regime h",
            min=1,
            max=8,
            step=0.02,
            size="sm",
        ),
        *form.penalty(),
        form.choice(
            "changes", "Number of changes", "Automatic, your number m, or your dates.", _CHANGES
        ),
        when(
            "changes=count",
            form.count("n_changes", "Changes m", "The best fit with exactly this many."),
        ),
        when(
            "changes=dates",
            form.text(
                "change_points",
                "Dates of the changes",
                "With commas between them.",
                "2008-09-25, 2008-12-23",
            ),
        ),
        form.choice(
            "method",
            "Algorithm",
            "Both are exact. Only SNS has a cap.",
            {"sns": "SNS", "pelt": "PELT"},
        ),
    )


def _more(form: Form) -> Component:
    return fold(
        "More settings",
        form.count(
            "max_changes", "Most changes m_max", "The cap for SNS, and the end of the IC curve."
        ),
        form.text("dt", "Time step Δt", "In years, such as 1/252.", "automatic"),
        form.switch("uneven_steps", "Uneven time steps", "A weekend then counts as three days."),
        *form.sigma(),
        form.choice(
            "value",
            "Value shown",
            "Both choose the same points.",
            {"mll": "MLL (logℓ)", "lsse": "LSSE (SSE)"},
        ),
        form.text(
            "level", "Level of the noise test", "The false-alarm rate that calibration aims at."
        ),
        html.Div(
            [
                form.count("replicates", "Replicates", "Of the noise test.", least=1),
                form.count("seed", "Their seed", "Any number."),
            ],
            className="side-by-side",
        ),
    )
