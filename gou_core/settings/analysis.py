"""The settings of a detection: for the library, the command, the page, links and saved files."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

from gou_core import checks
from gou_core.data.spread import BY_REGIME
from gou_core.errors import InputError
from gou_core.inference.calibration import check_replicates
from gou_core.inference.criteria import CALIBRATED, SIC_DATES
from gou_core.inference.likelihood import REALISED, RESIDUAL
from gou_core.model.basis import Basis
from gou_core.model.noise import Noise, RegimeNoise
from gou_core.model.weights import WEIGHTS
from gou_core.settings import forms
from gou_core.settings.declaration import Declared, Taker, declared, setting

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
_SEASONS = {"none": "None", forms.AUTO: "Automatic"} | {k: v for k, v in BASES.items() if ":" in k}
PENALTIES = {
    SIC_DATES: "SIC, charging for dates too",
    "sic": "SIC, as in the paper",
    "aic": "AIC (lenient)",
    "hq": "Hannan-Quinn (mild)",
    "lwz": "LWZ (strict)",
    CALIBRATED: "Calibrated against noise",
    "number": "A number",
}
VOLATILITIES = {
    "constant": "Constant",
    BY_REGIME: "One σ for each regime",
    "local": "Local (only drift changes count)",
    "robust": "Robust (local, and jumps weigh less)",
}
KINDS = {"drift": "Drift", "volatility": "Volatility", "jump": "Jumps that last"}
_CHANGING = {"all": "Level and speed", "level": "Only the level", "speed": "Only the speed"}

# What `published` puts in place of the defaults.
PUBLISHED: Mapping[str, Any] = {
    "penalty": "sic",
    "max_changes": 10,
    "sigma": REALISED,
    "seasons": None,
    "uneven_steps": False,
    "keep_bad_values": True,
}
DEFAULT = "default"  # stands for seasons that are not given, since None means none
PAPER, AUTOMATIC_MODEL = "paper", "auto"
MODELS = {PAPER: "Paper's model", AUTOMATIC_MODEL: "Automatic"}
_USUAL_REACH = 10

_SEVERAL = Taker.SCREEN | Taker.COMMON
_ALL = Taker.ANALYSES | Taker.OUTLOOK
_model = partial(setting, group="Model")
_search = partial(setting, group="Search", search_only=True, taken_by=Taker.COMMON)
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
        forms.Switch(automatic="Logs"),
        "Logs",
        "Changes then count in percent.",
        placeholder="on if every value is positive and moves grow with the level",
        taken_by=_SEVERAL | Taker.MONITOR | Taker.OUTLOOK | Taker.NEXT_PAGE,
    )
    basis: Basis = _model(  # noqa: RUF009 (it is frozen)
        Basis(),
        forms.BasisChoice(
            "The basis",
            BASES | {"own": "Your own terms"},
            forms.Detail(
                "own",
                "terms",
                "cos_1_years;sin_1_years",
                "Terms",
                "The constant is always included.",
            ),
        ),
        "Basis",
        "The shape of the long-run level.",
        taken_by=_SEVERAL,
    )
    min_length: int | None = _search(
        None,
        forms.Count("The shortest regime h", 3),
        "Shortest regime h",
        "In observations.",
        taken_by=_SEVERAL | Taker.COMPARE_PAGE,
    )
    penalty: str | float = _search(
        SIC_DATES,
        forms.ChoiceOrNumber(
            "A penalty that is not a number",
            PENALTIES,
            forms.Detail("number", "phi", "10", "Penalty φ", "For each parameter of a regime."),
            partial(checks.positive_number, what="The penalty φ", setting="penalty", or_zero=True),
            mistakes={"bic": 'BIC is called SIC here, as in the paper. Use "sic".'},
        ),
        "Penalty",
        "What a change must gain to count.",
        taken_by=Taker.COMMON | Taker.STUDY,
        kept_by_upload=True,
    )
    method: str = _search(
        "sns",
        forms.Choice("The algorithm", {"sns": "SNS", "pelt": "PELT"}),
        "Algorithm",
        "They agree, unless SNS is given a cap.",
        kept_by_upload=True,
    )
    n_changes: int | None = _search(
        None,
        forms.GivenCount("The number of changes m"),
        "Changes m",
        "The best fit with exactly this many.",
    )
    max_changes: int | None = _search(
        None,
        forms.Count("The most changes"),
        "Most changes m_max",
        "A cap for SNS, and the end of the IC curve.",
        placeholder="no cap",
        taken_by=Taker.COMMON | Taker.STUDY,
        kept_by_upload=True,
    )
    dt: float | None = _model(
        None,
        forms.Number(partial(_within, "The time step", "Δt", "dt", 1e20)),
        "Time step Δt",
        "In years, such as 1/252.",
        placeholder="automatic",
        taken_by=_ALL & ~Taker.COMPARE_PAGE,
    )
    sigma: float | str = _model(
        RESIDUAL,
        forms.ChoiceOrNumber(
            "A σ that is not a number",
            {
                RESIDUAL: "From the residuals",
                REALISED: "From the increments, as in the paper",
                BY_REGIME: "One for each regime",
                "known": "Known",
            },
            forms.Detail(
                "known", "known_sigma", "0.3", "Known σ", "For one year, in the model's units."
            ),
            partial(_within, "The volatility", "σ", "sigma", 1e100),
        ),
        "Noise σ",
        "What the gain from a change is measured against.",
        taken_by=_SEVERAL | Taker.STUDY,
    )
    volatility: str = _model(
        "constant",
        forms.Choice("Volatility", VOLATILITIES),
        "Volatility",
        "How the size of the noise may vary.",
        taken_by=_SEVERAL | Taker.STUDY,
        kept_by_upload=True,
    )
    seed: int = _test(
        0,
        forms.Count("The seed"),
        "Replicates' seed",
        "Any number.",
        taken_by=_ALL | Taker.STUDY,
    )
    level: float = _test(
        0.05,
        forms.Number(partial(checks.probability, what="The level", setting="level", example=0.05)),
        "Level of the noise test",
        "The false-alarm rate that calibration aims at.",
    )
    replicates: int = _test(199, forms.Count("Replicates", 1), "Replicates", "Of the noise test.")
    uneven_steps: bool | None = _model(
        None,
        forms.Switch(automatic="Uneven time steps"),
        "Uneven time steps",
        "Each step lasts as long as its dates say.",
        placeholder="on if the dates follow no timetable",
        flag="--uneven-steps/--even-steps",
        taken_by=Taker.ANALYSES & ~Taker.MONITOR,
    )
    start: str | None = _model(
        None, forms.DateOrLabel(), "From", "Year-month-day.", placeholder="the start", taken_by=_ALL
    )
    end: str | None = _model(
        None, forms.DateOrLabel(), "To", "Included.", placeholder="the end", taken_by=_ALL
    )
    change_points: tuple[int | str, ...] | None = _search(
        None,
        forms.GivenDates(),
        "Dates of the changes",
        "With commas between them.",
        flag="--at",
        example="2008-09-25, 2008-12-23",
    )
    lags: int | str = _model(
        0,
        forms.CountOrAuto(),
        "Shared lags",
        "Earlier steps that each one depends on, or auto.",
        taken_by=_SEVERAL | Taker.MONITOR,
    )
    seasons: Basis | str | None = _model(  # noqa: RUF009
        forms.AUTO,
        forms.SeasonsChoice("Seasons", _SEASONS),
        "Shared seasons",
        "Cycles that are the same in every regime.",
        taken_by=_SEVERAL | Taker.MONITOR | Taker.OUTLOOK,
    )
    hedge: float | str = _model(
        1.0,
        forms.Hedge(),
        "Hedge ratio",
        "Times the second series, or fit to estimate it.",
        taken_by=Taker.SURVEY | Taker.MONITOR | Taker.OUTLOOK | Taker.NEXT_PAGE,
    )
    changing: str = _model(
        "all",
        forms.Choice("What may change", _CHANGING),
        "What may change",
        "All regimes share the other. A regressor's effect may change unless it is shared.",
        taken_by=Taker.SURVEY | Taker.SCREEN,
    )
    known_dates: tuple[int | str, ...] | None = _model(
        None,
        forms.Dates(),
        "Known changes",
        "Dates of changes for certain, with commas between them. The search finds the rest.",
        example="2015-01-15",
        taken_by=_SEVERAL | Taker.SURVEY,
    )
    kinds: tuple[str, ...] | None = _search(
        None,
        forms.AnyOf("A kind of change", KINDS),
        "Kinds of change",
        "What the automatic model looks for.",
        placeholder="all of them under --auto",
        taken_by=Taker.SCREEN,
    )
    model: str = _search(
        PAPER,
        forms.Choice("The model", MODELS),
        "Model",
        "Whether a criterion chooses the changes, or tests against noise.",
        taken_by=Taker.SCREEN,
    )
    keep_bad_values: bool = _model(
        False,
        forms.Switch(),
        "Keep bad values",
        "Fit stray values, and steps across long gaps, like any other.",
    )
    published: bool = _model(
        False,
        forms.Switch(),
        "Exactly as published",
        "Sets the paper's SIC, σ and cap, on every value.",
        taken_by=_SEVERAL | Taker.SURVEY,
    )

    @classmethod
    def of(cls, /, **given: Any) -> Self:
        return super().of(**completed(given))

    @property
    def is_automatic(self) -> bool:
        return self.model == AUTOMATIC_MODEL

    @property
    def cap(self) -> int | None:
        """The most changes that the search may find."""
        return self.max_changes if self.method == "sns" else None

    @property
    def reach(self) -> int:
        """Up to which m the IC curve and the F tests run at least."""
        return _USUAL_REACH if self.max_changes is None else self.max_changes

    def _check_together(self) -> None:
        check_replicates(self.level, self.replicates)
        if self.volatility == BY_REGIME and isinstance(self.sigma, float):
            raise InputError(
                "With regime volatility each regime estimates its own σ, so σ cannot be given. "
                "Leave σ out, or use constant volatility.",
                "sigma",
            )
        if self.kinds == ("jump",) and self.changing == "speed":
            raise InputError(
                'A jump that lasts is a new level, which changing="speed" rules out. Leave one of '
                "the two out.",
                "kinds",
            )
        if self.change_points is not None and self.n_changes is not None:
            raise InputError("Give the number of changes or their dates, not both.", "n_changes")


def given_among(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords less those that only ask for a default, which depends on the model."""

    def is_open(name: str, value: object) -> bool:
        if name == "seasons":
            return isinstance(value, str) and value == DEFAULT
        return value is None and name in (*PUBLISHED, "kinds", "model", "min_length", "dt")

    return {name: value for name, value in keywords.items() if not is_open(name, value)}


def completed(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that are given, over what `published`, `kinds` and `model` imply."""
    is_published = checks.yes_or_no(keywords.get("published", False), "published")
    implied, given = dict(PUBLISHED if is_published else {}), given_among(keywords)
    if given.get("model", AUTOMATIC_MODEL if "kinds" in given else PAPER) == AUTOMATIC_MODEL:
        implied["penalty"] = CALIBRATED
        # Dates or a penalty of the user's own leave nothing to the automatic model's tests.
        is_left = (
            given.get("penalty", CALIBRATED) == CALIBRATED and given.get("change_points") is None
        )
        given["model"] = AUTOMATIC_MODEL if is_left else PAPER
    return implied | given


def noise_model(settings: Settings) -> Noise:
    """The weights and σ that the settings ask for. The volatility "regime" has equal weights."""
    kind = RegimeNoise if BY_REGIME in (settings.volatility, settings.sigma) else Noise
    return kind(WEIGHTS.get(settings.volatility, WEIGHTS["constant"]))


def taken_by(takers: Taker) -> list[str]:
    """The names of the settings that every one of these takers accepts."""
    return [name for name, each in declared(Settings).items() if takers in each.taken_by]


def refuse_others(taker: Taker, who: str, given: Iterable[str]) -> None:
    if others := sorted(set(given) - set(taken_by(taker))):
        raise InputError(
            f"{who} has no setting {checks.shown(others[0])}. It takes "
            f"{', '.join(taken_by(taker))}.",
            others[0] if others[0] in declared(Settings) else "settings",
        )


def model_key(settings: Settings) -> dict[str, Any]:
    """The settings that decide the regression, as JSON. Its searches share their answers."""
    declarations = declared(type(settings))
    return {k: v for k, v in settings.as_dict().items() if not declarations[k].search_only}
