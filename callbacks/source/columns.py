"""The series that a source offers, and those that it can be set against."""

from contextlib import suppress
from typing import Any

from dash import Input, Output, callback

from callbacks.fields import field_inputs
from callbacks.panel import panel_callback
from callbacks.runtime.jobs import job
from callbacks.runtime.services import services
from gou_core.data.examples import EXAMPLES
from gou_core.errors import InputError
from gou_core.formats.links.analysis import (
    NO_LEG,
    REGRESSOR_DEFAULTS,
    SOURCE_DEFAULTS,
    Leg,
    as_listed,
    tokens_in,
)
from gou_core.io import AmbiguityError
from gou_core.settings.reading import as_another_file
from gou_core.settings.text import Fields
from layouts import ids
from layouts.controls import options
from layouts.fields import as_fields
from layouts.source import COLUMNS, file_names, saved_regressors, source_of


@panel_callback(
    COLUMNS,
    Output(ids.FILE_NAME, "children"),
    *(
        Output(ids.field(name), part)
        for name in ("column", "against")
        for part in ("data", "placeholder")
    ),
    Output(ids.SPREAD_SETTINGS, "hidden"),
    Output(ids.SAVED_REGRESSORS, "children"),
    field_inputs(SOURCE_DEFAULTS),
)
def show_columns(controls: dict[str, Any]) -> list[Any]:
    """A panel of its own, since another column may be the remedy when the result is refused."""
    fields = as_fields(controls, SOURCE_DEFAULTS)
    return ["", [], "", [], "", True, None] if source_of(fields) == "simulate" else _columns(fields)


@job
def _columns(fields: Fields) -> list[Any]:
    sources, uploads = services().sources, services().uploads
    own, chosen, partner, saved = [], "", None, None
    with suppress(InputError):
        alone = sources.source({**fields, "against": NO_LEG})
        own, chosen = alone.columns, alone.dataset.column or alone.dataset.name
        saved = saved_regressors(alone.saved_regressors, fields["saved_regressors"] != "no")
        partner = sources.source(fields).dataset.against
    columns = {name: name for name in own}
    legs = {NO_LEG: "Nothing"} | {
        str(Leg("column", "", name)): name for name in own if name != chosen
    }
    for token in tokens_in(fields)[1:]:
        with suppress(InputError):
            for name in _names_in(token, fields):
                legs[str(Leg("file", token, name))] = f"{name} ({uploads.name(token)})".strip()
    for name, example in EXAMPLES.items():
        if name != fields["example"] and not example.against:
            legs[str(Leg("example", name, ""))] = f"Example: {example.title}"
    # A select forgets a value that is not among its choices.
    partner_name = "Nothing" if partner is None else str(partner.name)
    for choices, name, label in ((columns, "column", chosen), (legs, "against", partner_name)):
        if fields[name]:
            choices.setdefault(fields[name], label or fields[name])
    files = file_names({token: uploads.name(token) for token in tokens_in(fields)})
    return [files, options(columns), chosen, options(legs), partner_name, partner is None, saved]


def _names_in(token: str, fields: Fields) -> list[str]:
    """A file that asks a question is offered too: choosing it puts the question."""

    def names(own: Fields) -> list[str]:
        return services().sources.source({**SOURCE_DEFAULTS, **own, "upload": token}).columns

    with suppress(AmbiguityError):
        return as_another_file(fields, names) or [""]
    return [""]


@callback(
    output=[Output(ids.field(name), "data") for name in REGRESSOR_DEFAULTS],
    inputs=[Input(ids.field("against"), "data"), field_inputs(REGRESSOR_DEFAULTS)],
    prevent_initial_call=True,
)
def offer_regressors(legs: list[dict[str, str]], chosen: dict[str, list[str]]) -> list[Any]:
    """Any series that could be a second leg can be a regressor, in one of the two boxes."""
    labels = {as_listed(leg["value"]): leg["label"] for leg in legs if leg["value"] != NO_LEG}
    free = [leg for leg in labels if not any(leg in own for own in chosen.values())]
    return [
        options({leg: labels.get(leg, leg) for leg in (*own, *free)}) for own in chosen.values()
    ]
