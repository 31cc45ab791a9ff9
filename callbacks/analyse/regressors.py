"""The default σ counts a regressor's effect as noise, so the first regressor switches it."""

from dash import State, callback

from callbacks.fields import field_inputs, field_states, set_fields
from gou_core.formats.links.analysis import REGRESSOR_DEFAULTS, SETTING_DEFAULTS, fields_for
from gou_core.inference.likelihood import RESIDUAL
from gou_core.settings.text import Fields
from layouts import ids


@callback(
    inputs=[field_inputs(REGRESSOR_DEFAULTS), field_states(["sigma"]), State(ids.SHOWN, "data")],
    prevent_initial_call=True,
)
def use_the_residual_sigma(chosen: dict[str, list[str]], now: Fields, shown: Fields | None) -> None:
    is_first = any(chosen.values()) and shown and not any(shown[name] for name in chosen)
    if is_first and now["sigma"] == SETTING_DEFAULTS["sigma"]:
        set_fields(fields_for({"sigma": RESIDUAL}))
