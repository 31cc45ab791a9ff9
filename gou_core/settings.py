"""The settings of an analysis: shared by the library, the command, the page and saved files."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any

from gou_core import checks
from gou_core.errors import InputError
from gou_core.inference.calibration import check_replicates
from gou_core.inference.criteria import CALIBRATED, CRITERIA
from gou_core.inference.likelihood import RESIDUAL
from gou_core.model.basis import Basis, as_basis
from gou_core.model.labels import label_text

METHODS = ("sns", "pelt")
VOLATILITIES = ("constant", "regime", "local")

# These decide the regression and its noise. The rest decide only how it is searched.
_MODEL_FIELDS = ("log", "basis", "dt", "sigma", "volatility", "uneven_steps", "start", "end")


@dataclass(frozen=True)
class Settings:
    """Checked on creation. `gou_core.detect` explains each field."""

    log: bool = False
    basis: Basis = field(default_factory=Basis)
    min_length: int | None = None
    penalty: str | float = "sic"
    method: str = "sns"
    n_changes: int | None = None
    max_changes: int = 10
    dt: float | None = None
    sigma: float | str | None = None
    volatility: str = "constant"
    seed: int = 0
    level: float = 0.05
    replicates: int = 199
    uneven_steps: bool = False
    start: str | None = None
    end: str | None = None
    change_points: tuple[int | str, ...] | None = None  # given by the user: positions or labels

    def __post_init__(self) -> None:
        for setting in fields(self):
            value = getattr(self, setting.name)
            if value is not None or setting.default is not None:
                object.__setattr__(self, setting.name, _CHECKS[setting.name](value))
        check_replicates(self.level, self.replicates)
        if self.volatility == "regime" and isinstance(self.sigma, float):
            raise InputError(
                "With regime volatility each regime estimates its own σ, so σ cannot be given. "
                "Leave σ out, or use constant volatility.",
                "sigma",
            )
        if self.change_points is not None and self.n_changes is not None:
            raise InputError("Give the number of changes or their dates, not both.", "n_changes")

    @classmethod
    def of(cls, /, **plain: Any) -> "Settings":
        """From loose values, such as a basis in text form. Unknown names are refused."""
        if unknown := sorted(plain.keys() - _CHECKS.keys()):
            raise InputError(
                f"{checks.shown(unknown[0])} is not a setting. The settings are "
                f"{', '.join(_CHECKS)}.",
                "settings",
            )
        return cls(**plain)

    def model_part(self) -> "Settings":
        return Settings(**{name: getattr(self, name) for name in _MODEL_FIELDS})

    def as_dict(self) -> dict[str, Any]:
        """Plain JSON that `of` reads back."""
        points = None if self.change_points is None else list(self.change_points)
        return vars(self) | {"basis": self.basis.as_text(), "change_points": points}

    def changed_from_defaults(self) -> dict[str, Any]:
        defaults = Settings().as_dict()
        return {name: value for name, value in self.as_dict().items() if value != defaults[name]}


def _penalty(value: object) -> str | float:
    if isinstance(value, Real):
        return checks.positive_number(value, "The penalty φ", "penalty", or_zero=True)
    if isinstance(value, str) and value.lower() == "bic":
        raise InputError('BIC is called SIC here, as in the paper. Use "sic".', "penalty")
    what = "A penalty that is not a number"
    return checks.one_of(value, (*CRITERIA, CALIBRATED), what, "penalty")


def _sigma(value: object) -> str | float:
    if isinstance(value, str):
        return checks.one_of(value, (RESIDUAL,), "A σ that is not a number", "sigma")
    return _sane(checks.positive_number(value, "The volatility σ", "sigma"), "σ", "sigma", 1e100)


def _dt(value: object) -> float:
    return _sane(checks.positive_number(value, "The time step Δt", "dt"), "Δt", "dt", 1e20)


def _sane(value: float, symbol: str, setting: str, limit: float) -> float:
    if not 1 / limit <= value <= limit:
        raise InputError(
            f"{symbol} must lie between {1 / limit:g} and {limit:g}; got {value:g}.", setting
        )
    return value


def _change_points(given: object) -> tuple[int | str, ...]:
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        given = [given]
    return tuple(
        int(point) if isinstance(point, Integral) else label_text(point) for point in given
    )


_CHECKS: dict[str, Any] = {
    "log": lambda value: checks.yes_or_no(value, "log"),
    "basis": as_basis,
    "min_length": lambda value: checks.whole_number(
        value, 3, "The shortest regime h", "min_length"
    ),
    "penalty": _penalty,
    "method": lambda value: checks.one_of(value, METHODS, "The algorithm", "method"),
    "n_changes": lambda value: checks.whole_number(
        value, 0, "The number of changes m", "n_changes"
    ),
    "max_changes": lambda value: checks.whole_number(value, 0, "The most changes", "max_changes"),
    "dt": _dt,
    "sigma": _sigma,
    "volatility": lambda value: checks.one_of(value, VOLATILITIES, "Volatility", "volatility"),
    "seed": lambda value: checks.whole_number(value, 0, "The seed", "seed"),
    "level": lambda value: checks.probability(value, "The level", "level", 0.05),
    "replicates": lambda value: checks.whole_number(value, 1, "Replicates", "replicates"),
    "uneven_steps": lambda value: checks.yes_or_no(value, "uneven_steps"),
    "start": label_text,
    "end": label_text,
    "change_points": _change_points,
}
