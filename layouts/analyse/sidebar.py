"""The controls of the Analyse page."""

from dash import html

from gou_core.formats.links.analysis import (
    PUBLISHED_FIELDS,
    REGRESSOR_DEFAULTS,
    defaults_of,
    fields_for,
)
from gou_core.settings.analysis import MODELS, Settings
from gou_core.settings.declaration import declared
from gou_core.settings.forms import CHANGES, CHANGES_LABELS
from gou_core.studies.published import BRENT_DATES, BRENT_SETTINGS
from layouts import editors, ids
from layouts.controls import SWITCH_LABELS, Form, slider
from layouts.parts import Component, fold, hint, setter, side_by_side
from layouts.shell import section
from layouts.source import data_section, range_section, simulation_section, spread_section


def sidebar(form: Form, upload_mb: float) -> list[Component]:
    """The series, the model, and the paper's basis, h and penalty fit the first screen."""
    return [
        data_section(form, upload_mb, uses_regressors=True),
        _model(form),
        spread_section(
            form,
            hint("Or type regime, to let it change."),
            form.switch("legs", "Show both legs", ""),
        ),
        simulation_section(form),
        range_section(form),
        form.when("model", "paper", _search(form)),
        _what_may_change(form),
        _more(form),
        form.when("source", "upload", _papers_study()),
    ]


def _papers_study() -> Component:
    paper = defaults_of(["basis", "volatility", "lags", "changing", "known_dates"])
    paper |= REGRESSOR_DEFAULTS | PUBLISHED_FIELDS
    paper |= fields_for(BRENT_SETTINGS) | {"model": "paper"}
    return fold(
        "The paper's Brent study",
        hint("For a file of Brent futures: 1993 to 2015, h = 63 and the paper's Δt."),
        setter("Use the paper's settings", paper | {"changes": "auto"}, ""),
        setter("Fit its published dates", paper | fields_for({"change_points": BRENT_DATES}), ""),
    )


def _model(form: Form) -> Component:
    terms = editors.editor_control(editors.TERMS, "Terms", "The constant is always included.")
    drag = "Drag to set the shortest regime h"
    return section(
        "Model",
        form.segments("model", "Model", MODELS, fullWidth=True, size="sm"),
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
        form.setting("published"),
    )


def _search(form: Form) -> Component:
    logs = declared(Settings)["log"]
    help_line = html.Span(logs.help, id=ids.LOG_HELP)
    return section(
        "Search",
        form.when(
            "source", "example|upload", form.choice("log", logs.label, help_line, SWITCH_LABELS)
        ),
        form.choice(CHANGES, "Number of changes", "Found, or given by you.", CHANGES_LABELS),
        form.when(CHANGES, "count", form.setting("n_changes")),
        form.when(
            CHANGES,
            "dates",
            form.setting("change_points"),
            hint("A click on the chart adds or removes one."),
        ),
    )


def _what_may_change(form: Form) -> Component:
    return fold(
        "What may change, and what you know",
        form.setting("changing"),
        form.setting("known_dates"),
        form.when(
            "source",
            "example|upload",
            form.several(
                "regressors",
                "Regressors",
                "Series that push this one, by an amount that may change.",
            ),
            form.several(
                "shared_regressors",
                "Shared regressors",
                "Series that push it alike in every regime.",
            ),
        ),
    )


def _more(form: Form) -> Component:
    values = {"mll": "MLL (logℓ)", "lsse": "LSSE (SSE)"}
    return fold(
        "More settings",
        form.when(
            "model",
            "paper",
            *map(form.setting, ["volatility", "method", "sigma", "seasons", "lags", "max_changes"]),
        ),
        *map(form.setting, ["dt", "uneven_steps", "keep_bad_values"]),
        form.choice("value", "Value shown", "Both choose the same points.", values),
        form.setting("level"),
        side_by_side(form.setting("replicates"), form.setting("seed")),
    )
