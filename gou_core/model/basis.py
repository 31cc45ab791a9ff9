"""The functions φ_k(t) of the drift: a constant, and cosines and sines or any callables."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from gou_core import checks
from gou_core.arrays import Floats
from gou_core.data.labels import DAYS_PER_YEAR, ORIGIN
from gou_core.errors import InputError

CALENDAR_PERIODS = {"yearly": 1.0, "weekly": 7 / DAYS_PER_YEAR, "daily": 1 / DAYS_PER_YEAR}
_MONTHS = "january february march april may june july august september october november december"
_DAYS = ("last_weekday", "first_weekday", "last_day", "first_day")  # of each month
# The terms that are 1 in one part of the calendar and else 0, and the period of each in years.
SHARP_KINDS = dict.fromkeys(_MONTHS.split(), 1.0) | dict.fromkeys(_DAYS, 1 / 12)
SMOOTH_KINDS = ("cos", "sin", "trend")
_KINDS = (*SMOOTH_KINDS, *SHARP_KINDS)

_TERM = re.compile(r"(cos|sin|trend):([0-9.e+-]+)(years|steps)?")
_CYCLE = re.compile(r"(yearly|weekly|daily)(?::([0-9]{1,3}))?")
_MOST_HARMONICS = 100
_INDISTINCT = 1e-7  # collinear if the others leave less than this share unexplained


@dataclass(frozen=True)
class Term:
    """One term of a basis: √2 cos(2πt / period), √2 sin(2πt / period), or the trend t / period.

    Parameters
    ----------
    kind : "cos", "sin" or "trend"; or a term that is 1 in a month, as "december", or on each
        month's "last_weekday", "first_weekday", "last_day" or "first_day"
    period : the length of one cycle
    unit : of the period, "years" or "steps"
    """

    kind: str
    period: float
    unit: str = "years"

    def __post_init__(self) -> None:
        checked = {
            "kind": checks.one_of(self.kind, _KINDS, "A term's kind", "basis"),
            "period": checks.positive_number(self.period, "A term's period", "basis"),
            "unit": checks.one_of(self.unit, ("years", "steps"), "A period's unit", "basis"),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def __str__(self) -> str:
        if self.kind == "trend":
            return "linear trend"
        if self.kind in _DAYS:
            return f"each month's {self.kind.replace('_', ' ')}"
        if self.kind in SHARP_KINDS:
            return f"each {self.kind.title()}"
        wave = "cosine" if self.kind == "cos" else "sine"
        unit = self.unit.removesuffix("s") if self.period == 1 else self.unit
        return f"{wave} with a period of {self.period:.4g} {unit}"


def period_in_steps(term: Term, step: float) -> float:
    return term.period if term.unit == "steps" else term.period / step


def _values(term: Term, times: Floats, steps: Floats, lag: float = 0.0) -> Floats:
    """A term's values, delayed by the share `lag` of its cycle."""
    if term.kind in SHARP_KINDS:
        return in_the_parts([term.kind], days_at(times))[0]
    cycles = (steps if term.unit == "steps" else times) / term.period
    if term.kind == "trend":
        return cycles
    angles = 2 * np.pi * (cycles - np.floor(cycles) - lag)
    return math.sqrt(2) * (np.cos(angles) if term.kind == "cos" else np.sin(angles))


def days_at(times: Floats) -> np.ndarray:
    seconds = np.round(times * DAYS_PER_YEAR * 86_400).astype(np.int64)
    return ORIGIN + seconds // 86_400


def in_the_parts(kinds: list[str], days: np.ndarray) -> Floats:
    """A row for each sharp kind: 1 on the days that are in its part of the calendar."""
    months, which = np.unique(days.astype("M8[M]"), return_inverse=True)

    def part(kind: str) -> np.ndarray:
        if kind not in _DAYS:
            return (months.astype(int) % 12 == _MONTHS.split().index(kind))[which]
        is_last = kind.startswith("last")
        edges = (months + is_last).astype("M8[D]") - is_last
        if kind.endswith("weekday"):
            edges = np.busday_offset(edges, 0, "backward" if is_last else "forward")
        return np.asarray(days == edges[which])

    return np.array(list(map(part, kinds)), float)


def _wave(term: Term, times: Floats, steps: Floats) -> Any:
    """Complex numbers whose real parts are the term's values."""
    values = _values(term, times, steps)
    is_wave = term.kind in ("cos", "sin")
    return values + 1j * _values(term, times, steps, 0.25) if is_wave else values


@dataclass(frozen=True)
class Basis:
    """The functions φ_k: the constant and `terms`, or else exactly the user's `functions`."""

    terms: tuple[Term, ...] = ()
    functions: tuple[Callable[[Any], Any], ...] = ()

    @property
    def size(self) -> int:
        return len(self.functions) or 1 + len(self.terms)

    @property
    def names(self) -> list[str]:
        if self.functions:
            return [f"function {k}" for k in range(1, self.size + 1)]
        return ["constant", *map(str, self.terms)]

    def describe(self) -> str:
        if self.functions:
            return f"{self.size} functions of t"
        parts = ["constant", *(words for _, words in self.groups())]
        return (" and " if len(parts) == 2 and "harmonic" in parts[1] else ", ").join(parts)

    def as_text(self) -> str:
        """The form that `as_basis` reads back, for a link, a flag or a saved file."""
        if self.functions:
            raise InputError(
                "A basis of Python functions cannot be written down. Build it from gou.Term or "
                "gou.fourier instead.",
                "basis",
            )
        if self == CASE_2_BASIS:
            return "case2"
        return ",".join(text for text, _ in self.groups()) or "constant"

    def groups(self) -> list[tuple[str, str]]:
        """Each term as (text for `as_basis`, words). The harmonics of one cycle make one entry."""
        found, rest = [], self.terms
        while rest:
            count, name = max((_harmonics(rest, p), name) for name, p in CALENDAR_PERIODS.items())
            if count:
                found.append(
                    (f"{name}:{count}", f"{count} {name} harmonic{'s' if count > 1 else ''}")
                )
            else:
                term = rest[0]
                text = f"{term.kind}:{repr(term.period).removesuffix('.0')}{term.unit}"
                is_named = term == TREND or term.kind in SHARP_KINDS
                found.append((term.kind if is_named else text, str(term)))
            rest = rest[2 * count or 1 :]
        return found

    @property
    def trends(self) -> list[int]:
        """The rows of `evaluate` that are trends."""
        return [row for row, term in enumerate(self.terms, 1) if term.kind == "trend"]

    def longest_period(self, step: float) -> float:
        """The longest wave's period, in steps of `step` years; 0 without waves."""
        return max(
            (period_in_steps(term, step) for term in self.terms if term.kind != "trend"),
            default=0.0,
        )

    def evaluate(self, times: Floats, steps: Floats | None = None) -> Floats:
        """A row for each φ_k, at `times` in years. `steps` numbers the observations, from 0."""
        if self.functions:
            return np.array([_call(f, k, times) for k, f in enumerate(self.functions, 1)])
        steps = np.arange(float(len(times))) if steps is None else steps
        return np.array([np.ones(len(times)), *(_values(t, times, steps) for t in self.terms)])

    def waves(self, times: Floats, steps: Floats, step: float) -> list[tuple[Any, float]]:
        """For each term, its complex values and the angle by which they turn in one step."""
        return [(_wave(t, times, steps), 2 * np.pi / period_in_steps(t, step)) for t in self.terms]

    def check(self, values: Floats, step: float) -> None:
        """Refuse a function that vanishes, or repeats earlier ones, at the observed times."""
        if self.functions and (np.ptp(values[0]) > 0 or values[0, 0] == 0):
            raise InputError(
                "The first function of a basis must be the constant. Put `lambda t: 1` first.",
                "basis",
            )
        if self.size == 1:
            return
        n = values.shape[1]
        own = np.abs(np.diag(np.linalg.qr(values.T, mode="r"))) / math.sqrt(n)
        sizes = np.sqrt(np.mean(values**2, axis=1))
        for k in range(1, self.size):
            name = self.names[k]
            if sizes[k] < 1e-9 or (self.terms and _sampled_at_zeros(self.terms[k - 1], step, n)):
                raise InputError(
                    f"The basis term '{name}' vanishes at every observation. Remove it, or "
                    "choose a period longer than two steps.",
                    "basis",
                )
            if own[k] < _INDISTINCT * sizes[k]:
                raise InputError(
                    f"The basis term '{name}' repeats the terms before it at the observed times. "
                    "Remove it, use fewer harmonics, or choose another period.",
                    "basis",
                )


TREND = Term("trend", 1)
CASE_2_BASIS = Basis((Term("cos", 4, "steps"),))

BasisLike = Basis | str | Iterable[Term] | Iterable[Callable[[Any], Any]] | None


def fourier(period: float = 1.0, harmonics: int = 1, unit: str = "years") -> Basis:
    """A seasonal basis for `detect` or a `Scenario`.

    Parameters
    ----------
    period : the length of the season
    harmonics : how many pairs of waves describe its shape
    unit : of the period, "years" or "steps"

    Returns
    -------
    The constant, then √2 cos(2πkt/period) and √2 sin(2πkt/period) for k = 1..harmonics.
    """
    period = checks.positive_number(period, "The period", "basis")
    harmonics = checks.whole_number(harmonics, 0, "The number of harmonics", "basis")
    if harmonics > _MOST_HARMONICS:
        raise InputError(f"Use at most {_MOST_HARMONICS} harmonics; got {harmonics}.", "basis")
    periods = [period / k for k in range(1, harmonics + 1)]
    return Basis(tuple(Term(kind, v, unit) for v in periods for kind in ("cos", "sin")))


def as_basis(given: BasisLike) -> Basis:
    if given is None:
        return Basis()
    if isinstance(given, Basis):
        return given
    if isinstance(given, str):
        return _read_basis(given)
    parts: tuple[Any, ...] = tuple(given) if isinstance(given, Iterable) else ()
    if parts and all(isinstance(part, Term) for part in parts):
        return Basis(terms=parts)
    if parts and all(callable(part) for part in parts):
        return Basis(functions=parts)
    raise InputError(
        "The basis must be None (a constant), gou.fourier(...), a list of gou.Term, or a list of "
        f"functions of t that starts with the constant; got {checks.shown(given)}.",
        "basis",
    )


def _read_basis(text: str) -> Basis:
    terms: list[Term] = []
    for part in text.lower().replace(" ", "").split(","):
        if part == "case2":
            terms += CASE_2_BASIS.terms
        elif part == "trend":
            terms.append(TREND)
        elif part in SHARP_KINDS:
            terms.append(Term(part, SHARP_KINDS[part]))
        elif cycle := _CYCLE.fullmatch(part):
            terms += fourier(CALENDAR_PERIODS[cycle[1]], int(cycle[2] or 1)).terms
        elif (term := _TERM.fullmatch(part)) and _is_number(term[2]):
            terms.append(Term(term[1], float(term[2]), term[3] or "years"))
        elif part != "constant":
            raise InputError(
                f"{checks.shown(part)} is not a basis. Use constant, yearly:2, weekly, daily, "
                "trend, case2, or terms such as cos:4steps,sin:0.5years.",
                "basis",
            )
    return Basis(tuple(terms))


def _harmonics(terms: tuple[Term, ...], period: float) -> int:
    """How many of a period's pairs of waves the terms start with."""
    count = 0
    while count < _MOST_HARMONICS and terms[2 * count : 2 * count + 2] == tuple(
        Term(kind, period / (count + 1)) for kind in ("cos", "sin")
    ):
        count += 1
    return count


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def _sampled_at_zeros(term: Term, step: float, n: int) -> bool:
    """Whether every observation falls on a zero of this sine, allowing for uneven months."""
    halves = 2 / period_in_steps(term, step)
    return term.kind == "sin" and halves > 0.5 and abs(halves - round(halves)) * n < 0.25


def _call(function: Callable[[Any], Any], number: int, times: Floats) -> Floats:
    """The values of a user's basis function, whether it takes an array or one t at a time."""
    try:
        try:
            values = np.broadcast_to(np.asarray(function(times), dtype=float), times.shape)
        except (TypeError, ValueError):  # written for one t at a time
            values = np.array([function(t) for t in times.tolist()], dtype=float).reshape(
                len(times)
            )
    except (TypeError, ValueError, ArithmeticError) as error:
        raise InputError(
            f"Basis function {number} must take t, in years, and return a number: {error}", "basis"
        ) from error
    if not np.isfinite(values).all():
        where = times[np.argmin(np.isfinite(values))]
        raise InputError(
            f"Basis function {number} is not finite at t = {where:g}. Use functions that are "
            "defined at every observed time.",
            "basis",
        )
    return values
