"""Whether noise alone would do this. It follows the first result, and never delays it."""

from dash import Input, Output

from callbacks.analyse.selection import Selection
from callbacks.fields import field_input
from callbacks.panel import panel_callback
from callbacks.runtime.jobs import job
from gou_core.parallel import core_count
from gou_core.settings.text import Fields
from layouts import ids
from layouts.analyse import tabs, verdict
from layouts.analyse.panels import NOISE
from layouts.parts import Component

_UNASKED_SECONDS = 20  # a longer test waits for a click


@panel_callback(
    NOISE,
    Output(ids.NOISE, "children"),
    Output(ids.NULL_CHART, "children"),
    Input(ids.SHOWN, "data"),
    field_input("test"),
    Input(ids.SHOWN_DETAILS, "data"),  # it changes first, and so overtakes an older fit's test
    prevent_initial_call=True,
)
def show_noise_test(shown: Fields, asked: str, _details: object) -> list[Component]:
    return _noise_test(shown, asked)


@job
def _noise_test(shown: Fields, asked: str) -> list[Component]:
    selection = Selection(shown)
    if (seconds := selection.test_seconds) > _UNASKED_SECONDS and asked != "yes":
        return [verdict.untested(seconds / core_count()), None]
    fit = selection.fit(tested=True)
    test = fit.significance()
    return [verdict.noise(fit, test), tabs.null_distribution(test)]
