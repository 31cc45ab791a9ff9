"""A scenario as fields. A row of `regimes` is share, α, σ and then each μ."""

from gou_core.errors import InputError
from gou_core.model.basis import as_basis
from gou_core.model.scenarios import Regime, Scenario, paper_case
from gou_core.settings.text import Fields, number_text, parse_number, parse_rows, rows_text

DEFAULTS = {
    "regimes": "",
    "true_basis": "constant",
    "duration": "10",
    "step": "1/252",
    "x0": "0.05",
    "scheme": "euler",
    "noise": "normal",
}

_FIELD_OF_SETTING = {"basis": "true_basis", "dt": "step"}


def scenario_from(fields: Fields) -> Scenario:
    try:
        basis = as_basis(fields["true_basis"])
        regimes = []
        for row in regime_rows(fields["regimes"], basis.size):
            share, alpha, sigma, *mu = (parse_number(cell, "regimes") for cell in row)
            regimes.append(Regime(share, mu, alpha, sigma))
        duration, dt, x0 = (parse_number(fields[name], name) for name in ("duration", "step", "x0"))
        return Scenario(regimes, basis, duration, dt, x0, fields["scheme"], fields["noise"])
    except InputError as error:
        error.setting = _FIELD_OF_SETTING.get(error.setting or "", error.setting)
        raise


def regime_rows(text: str, basis_size: int) -> list[list[str]]:
    """Rows with one μ for each term, so that the basis can change without retyping them."""
    width = 3 + basis_size
    return [(row + ["0"] * width)[:width] for row in parse_rows(text)]


def scenario_fields(scenario: Scenario) -> dict[str, str]:
    rows = [list(map(number_text, (r.share, r.alpha, r.sigma, *r.mu))) for r in scenario.regimes]
    return {
        "regimes": rows_text(rows),
        "true_basis": scenario.basis.as_text(),
        "duration": number_text(scenario.duration),
        "step": number_text(scenario.dt),
        "x0": number_text(scenario.x0),
        "scheme": scenario.scheme,
        "noise": scenario.noise,
    }


PRESETS = {
    f"Case {case}, {changes} changes": scenario_fields(paper_case(case, changes))
    for case in (1, 2)
    for changes in (2, 3)
}
