"""The settings of a detection: for the library, the command, the page, links and saved files."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from gou_core import checks
from gou_core.errors import InputError
from gou_core.inference.calibration import check_replicates
from gou_core.inference.criteria import CALIBRATED
from gou_core.inference.likelihood import RESIDUAL
from gou_core.model.basis import Basis
from gou_core.model.noise import NOISE_MODELS, Noise
from gou_core.settings import kinds
from gou_core.settings.declaration import Declared, declared, setting

BASES = {
    "constant": "Constant",
    "yearly:1": "Yearly season",
    "yearly:2": "Yearly season, 2 harmonics",
    "yearly:3": "Yearly season, 3 harmonics",
    "weekly:1": "Weekly cycle",
    "daily:2": "Daily cycle, 2 harmonics",
    "trend": "Linear trend",
    "case2": "The paper's Case 2",
}
_SEASONS = {"none": "None", kinds.AUTO: "Automatic"} | {k: v for k, v in BASES.items() if ":" in k}
PENALTIES = {
    "sic": "SIC, as in the paper",
    "aic": "AIC (lenient)",
    "hq": "Hannan-Quinn (mild)",
    "lwz": "LWZ (strict)",
    CALIBRATED: "Calibrated against noise",
    "number": "A number",
}

_model = partial(setting, group="Model")
_search = partial(setting, group="Search", search_only=True)
_test = partial(setting, group="How sure", search_only=True, kept_by_upload=True)


def _within(what: str, symbol: str, name: str, limit: float, given: object) -> float:
    value = checks.positive_number(given, f"{what} {symbol}", name)
    if not 1 / limit <= value <= limit:
        raise InputError(
            f"{symbol} must lie between {1 / limit:g} and {limit:g}; got {value:g}.", name
        )
    return value


@dataclass(frozen=True)
class Settings(Declared):
    """Read-only. `gou_core.detect` explains each field."""

    log: bool = _model(
        False,
        kinds.Switch(automatic="Logs"),
        "Logs",
        "Changes then count in percent.",
        placeholder="on if every value is positive",
    )
    basis: Basis = _model(  # noqa: RUF009 (it is frozen)
        Basis(),
        kinds.BasisChoice(
            "The basis",
            BASES | {"own": "Your own terms"},
            kinds.Detail(
                "own",
                "terms",
                "cos_1_years;sin_1_years",
                "Terms",
                "The constant is always included.",
            ),
        ),
        "Basis",
        "The shape of the long-run level.",
    )
    min_length: int | None = _search(
        None, kinds.Count("The shortest regime h", 3), "Shortest regime h", "In observations."
    )
    penalty: str | float = _search(
        "sic",
        kinds.ChoiceOrNumber(
            "A penalty that is not a number",
            PENALTIES,
            kinds.Detail("number", "phi", "10", "Penalty φ", "For each parameter of a regime."),
            partial(checks.positive_number, what="The penalty φ", setting="penalty", or_zero=True),
            mistakes={"bic": 'BIC is called SIC here, as in the paper. Use "sic".'},
        ),
        "Penalty",
        "What a change must gain in order to count.",
        kept_by_upload=True,
    )
    method: str = _search(
        "sns",
        kinds.Choice("The algorithm", {"sns": "SNS", "pelt": "PELT"}),
        "Algorithm",
        "Both are exact. Only SNS has a cap.",
        kept_by_upload=True,
    )
    n_changes: int | None = _search(
        None,
        kinds.GivenCount("The number of changes m"),
        "Changes m",
        "The best fit with exactly this many.",
    )
    max_changes: int = _search(
        10,
        kinds.Count("The most changes"),
        "Most changes m_max",
        "The cap for SNS, and the end of the IC curve.",
        kept_by_upload=True,
    )
    dt: float | None = _model(
        None,
        kinds.Number(partial(_within, "The time step", "Δt", "dt", 1e20)),
        "Time step Δt",
        "In years, such as 1/252.",
        placeholder="automatic",
    )
    sigma: float | str | None = _model(
        None,
        kinds.ChoiceOrNumber(
            "A σ that is not a number",
            {"realised": "From the increments", RESIDUAL: "From the residuals", "known": "Known"},
            kinds.Detail(
                "known", "known_sigma", "0.3", "Known σ", "For one year, in the model's units."
            ),
            partial(_within, "The volatility", "σ", "sigma", 1e100),
            unset="realised",
        ),
        "Noise σ",
        "Use the residuals on coarse or seasonal data.",
    )
    volatility: str = _model(
        "constant",
        kinds.Choice("Volatility", {name: noise.label for name, noise in NOISE_MODELS.items()}),
        "Volatility",
        "How the size of the noise may vary.",
        kept_by_upload=True,
    )
    seed: int = _test(0, kinds.Count("The seed"), "Replicates' seed", "Any number.")
    level: float = _test(
        0.05,
        kinds.Number(partial(checks.probability, what="The level", setting="level", example=0.05)),
        "Level of the noise test",
        "The false-alarm rate that calibration aims at.",
    )
    replicates: int = _test(199, kinds.Count("Replicates", 1), "Replicates", "Of the noise test.")
    uneven_steps: bool = _model(
        False,
        kinds.Switch(),
        "Uneven time steps",
        "A weekend then counts as three days.",
        flag="--uneven-steps/--even-steps",
    )
    start: str | None = _model(
        None, kinds.Label(), "From", "Year-month-day.", placeholder="the start"
    )
    end: str | None = _model(None, kinds.Label(), "To", "Included.", placeholder="the end")
    change_points: tuple[int | str, ...] | None = _search(
        None,
        kinds.GivenPoints(),
        "Dates of the changes",
        "With commas between them.",
        flag="--at",
        example="2008-09-25, 2008-12-23",
    )
    lags: int | str = _model(
        0, kinds.CountOrAuto(), "Shared lags", "Earlier steps that each one depends on, or auto."
    )
    seasons: Basis | str | None = _model(  # noqa: RUF009
        None,
        kinds.SeasonsChoice("Seasons", _SEASONS),
        "Shared seasons",
        "Cycles that are the same in every regime.",
    )
    hedge: float | str = _model(
        1.0,
        kinds.NumberOrFit(),
        "Hedge ratio",
        "Times the second series. Type fit to estimate it.",
    )

    def _check_together(self) -> None:
        check_replicates(self.level, self.replicates)
        noise_model(self).check_sigma(self.sigma)
        if self.change_points is not None and self.n_changes is not None:
            raise InputError("Give the number of changes or their dates, not both.", "n_changes")


def noise_model(settings: Settings) -> Noise:
    return NOISE_MODELS[settings.volatility]


def model_key(settings: Settings) -> dict[str, Any]:
    """The settings that decide the regression, as JSON. Its searches share their answers."""
    declarations = declared(type(settings))
    return {k: v for k, v in settings.as_dict().items() if not declarations[k].search_only}
