"""Which cycles a series has: harmonic regression, beside the series' own pull and lags."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.fft import next_fast_len

from gou_core.arrays import Floats
from gou_core.data.sample import Sample
from gou_core.model.basis import (
    CALENDAR_PERIODS,
    SHARP_KINDS,
    Basis,
    Term,
    days_at,
    fourier,
    in_the_parts,
    period_in_steps,
)
from gou_core.model.design import Design
from gou_core.model.scale import local_variances
from gou_core.model.shared import lagged_increments

# By name: the most harmonics, and the fewest cycles that can show it.
_CALENDAR = {"daily": (6, 4), "weekly": (3, 4), "yearly": (3, 2)}
_FEWEST_SHARP = 4  # times that a month or a day must come round, to show an effect of its own
_LAGS = 3  # without them, noise with a memory could pass for a cycle
_STANDS_OUT = 15  # a peak of the periodogram against its neighbours
_FEWEST_OTHER_CYCLES = 6  # fewer could as well be changes of level
_LONGEST = 100_000  # steps; only the latest are used, which show a season well enough
_CLIP = 4.0  # local standard deviations, beyond which a residual is a jump
_SHOWS = 0.1  # of the noise's variance
_STANDS_OUT_SHARPLY = 0.2  # of the steps' variance. A milder effect is left to the waves
_DISTINCT = 1e-3  # collinear if the others leave less than this share unexplained


@dataclass(frozen=True)
class Season:
    name: str  # "daily", "weekly" or "yearly"; "" for a period that the calendar does not explain
    terms: tuple[Term, ...]


def cycles_in(seasons: Basis) -> list[str]:
    """In words, the cycles whose harmonics these waves are."""
    named = (
        f"a {name} cycle"
        for term in seasons.terms
        for name, (harmonics, _) in _CALENDAR.items()
        if term in fourier(CALENDAR_PERIODS[name], harmonics).terms
    )
    other = [f"a cycle of {t.period:.3g} steps" for t in seasons.terms if t.unit == "steps"]
    sharp = [f"the effect of {term}" for term in seasons.terms if term.kind in SHARP_KINDS]
    return [*dict.fromkeys(named), *sharp, *other[:1]]


def find_seasons(sample: Sample, design: Design) -> Basis:
    """The waves of the cycles that SIC clearly wants and that show beside the noise."""
    fit = _Residuals(sample, design)
    untried = [
        Season(name, fourier(CALENDAR_PERIODS[name], harmonics).terms)
        for name, (harmonics, cycles) in _CALENDAR.items()
        if (sample.knows_years if name == "yearly" else sample.dates is not None)
        and 2.5 * sample.step < CALENDAR_PERIODS[name] <= fit.years / cycles
    ]
    found = []
    while True:
        rivals = [*map(fit.best_harmonics, untried), fit.best_sharp()]
        if not (season := max(rivals, key=lambda pair: pair[0])[1]).terms:
            break
        untried = [each for each in untried if each.name != season.name]
        found.append(season)
        fit.remove(season.terms)
    period = fit.strongest_period()
    # A peak beside a known cycle only says that the cycle's shape drifts.
    known = [period_in_steps(term, sample.step) for season in found for term in season.terms]
    if period and all(abs(period / other - 1) > 0.05 for other in known):
        # The period was chosen among many, which costs about as much as a third coefficient.
        other = Season("", fourier(period, 3, "steps").terms)
        if (season := fit.best_harmonics(other, entry_cost=fit.penalty)[1]).terms:
            found.append(season)
    return Basis(tuple(term for season in found for term in season.terms))


class _Residuals:
    """The residuals of the fit with no change, from which cycles are removed one at a time.

    Wild spells and jumps are weighed down.
    """

    def __init__(self, sample: Sample, design: Design) -> None:
        first = max(design.n - _LONGEST, 0)
        self._step, self._times = sample.step, sample.times[first:-1]
        self._steps = np.arange(first, design.n, dtype=float)
        self.n, self.years = len(self._times), len(self._times) * sample.step
        self.penalty = math.log(self.n)

        columns = design.rows(first)
        lagged = lagged_increments(design.increments[first:], _LAGS if self.n > 50 else 0)
        regressors = np.vstack([columns.regressors, lagged / design.row_scale(first)])
        plain = columns.increments - _fitted(regressors, columns.increments)
        local_sd = np.sqrt(local_variances(plain**2)) if plain.any() else np.ones(self.n)
        weights = 1 / np.maximum(local_sd, np.abs(plain) / _CLIP)
        weights *= design.row_counts(first)
        self._scale = weights * design.row_steps(first) / design.row_scale(first)
        self._floor = _DISTINCT * float(np.linalg.norm(self._scale))
        self._increments = columns.increments * weights
        self._span = _orthonormal(regressors * weights)
        self._days = days_at(sample.times[first:])
        self._sharp = self._sharp_effects(design.x[first:]) if sample.dates is not None else {}

    def _sharp_effects(self, x: Floats) -> dict[Term, Floats]:
        """What each month or day, were it raised by 1, would add to the steps."""
        level = (x[:-1] - np.average(x[:-1], weights=self._scale**2)) * self._scale
        pull = np.clip(-np.dot(level, self._increments) / (np.dot(level, level) or 1), 0, 1)
        terms = [
            Term(kind, period)
            for kind, period in SHARP_KINDS.items()
            if self._step < period / 10 <= self.years / _FEWEST_SHARP / 10
        ]
        parts = in_the_parts([term.kind for term in terms], self._days)
        effects = ((part[1:] - (1 - pull) * part[:-1]) * self._scale for part in parts)
        return dict(zip(terms, effects, strict=True))

    def best_sharp(self) -> tuple[float, Season]:
        """As `best_harmonics`, for the one month or day that stands out most, and each time."""
        residuals, best = self.values, (0.0, Season("", ()))
        total = float(residuals @ residuals) or 1.0
        for term, effect in self._sharp.items():
            own = float(effect @ effect - np.sum((self._span @ effect) ** 2))
            share = float(effect @ residuals) ** 2 / max(own, self._floor**2) / total
            fall = -self.n * math.log1p(-min(share, 1 - 1e-12)) - 2 * self.penalty
            if (
                fall > best[0]
                and share > _STANDS_OUT_SHARPLY
                and self._recurs(term, effect * residuals)
            ):
                best = fall, Season("", (term,))
        return best

    def _recurs(self, term: Term, evidence: Floats) -> bool:
        """Whether the typical year or month has half the mean evidence, unlike one event."""
        cycles = self._times / term.period
        middle = np.angle(np.abs(evidence) @ np.exp(2j * np.pi * cycles)) / (2 * np.pi)
        each = np.bincount(
            (cycles - middle).round().astype(int) - round(cycles[0] - middle), evidence
        )
        return bool(np.median(each) / each.mean() > 0.5)

    @property
    def values(self) -> Floats:
        return self._increments - (self._span @ self._increments) @ self._span

    def remove(self, terms: tuple[Term, ...]) -> None:
        waves = self._unexplained(terms)
        self._sharp.pop(terms[0], None)
        self._span = np.vstack([self._span, _whitening(waves @ waves.T, self._floor) @ waves])

    def best_harmonics(self, season: Season, entry_cost: float = 0.0) -> tuple[float, Season]:
        """The largest fall in SIC less `entry_cost`, and the season cut to those harmonics.

        The season has no terms if none both lowers SIC and moves the series visibly.
        """
        residuals, best = self.values, (0.0, Season(season.name, ()))
        total = float(residuals @ residuals)
        waves = self._unexplained(season.terms)
        gram, products = waves @ waves.T, waves @ residuals
        kept: list[int] = []
        for place, term in enumerate(season.terms):
            is_seen = period_in_steps(term, self._step) > 2.05
            if is_seen and len(self._mixing(gram, [*kept, place])) > len(kept):
                kept.append(place)
            if term.kind == "sin" and kept and total:
                terms = tuple(season.terms[each] for each in kept)
                share = float(np.sum((self._mixing(gram, kept) @ products[kept]) ** 2)) / total
                gain = -self.n * math.log1p(-min(share, 1 - 1e-12))
                fall = gain - (len(terms) + 1) * self.penalty - entry_cost
                if fall > best[0] and self._matters(terms, share):
                    best = (fall, Season(season.name, terms))
        return best

    def strongest_period(self) -> float | None:
        """The period in steps at the periodogram's peak; None unless the peak stands out."""
        # Most series have none, which a length with small factors shows ten times as fast.
        period = self._peak(next_fast_len(16 * self.n, real=True)) and self._peak(16 * self.n)
        if not period:
            return None
        is_whole = abs(1 / round(period) - 1 / period) * self.n < 0.2
        return float(round(period)) if is_whole else float(f"{period:.6g}")

    def _peak(self, padded: int) -> float | None:
        power = np.abs(np.fft.rfft(self.values * self._scale, padded))
        lowest, highest = 16 * _FEWEST_OTHER_CYCLES, int(padded / 2.5)
        if lowest >= highest:
            return None
        peak = lowest + int(np.argmax(power[lowest:highest]))
        around = power[max(peak - 16 * 10, 16) : peak + 16 * 10]
        return padded / peak if power[peak] ** 2 >= _STANDS_OUT * np.median(around) ** 2 else None

    def _matters(self, terms: tuple[Term, ...], share: float) -> bool:
        """Whether waves that explain this share of the steps' variance move the series visibly.

        A push that comes and goes quickly moves it little, however significant it is.
        """
        period = period_in_steps(terms[0], self._step)
        return share / max(1 - share, 1e-12) * max(period / (2 * math.pi), 1) ** 2 > _SHOWS

    def _unexplained(self, terms: tuple[Term, ...]) -> Floats:
        """A row for each term: the part of its wave that the regression does not have yet."""
        if terms[0] in self._sharp:
            [part] = in_the_parts([terms[0].kind], self._days)
            waves = np.array([part[1:], part[:-1]]) * self._scale  # whatever the pull
        else:
            waves = Basis(terms).evaluate(self._times, self._steps)[1:] * self._scale
        return waves - (waves @ self._span.T) @ self._span

    def _mixing(self, gram: Floats, places: list[int]) -> Floats:
        return _whitening(gram[np.ix_(places, places)], self._floor)


def _whitening(gram: Floats, floor: float) -> Floats:
    """The matrix that makes rows with this Gram matrix orthonormal.

    Directions shorter than `floor` are dropped.
    """
    sizes, directions = np.linalg.eigh(gram)
    kept = sizes > floor**2
    return np.asarray((directions[:, kept] / np.sqrt(sizes[kept])).T)


def _orthonormal(rows: Floats) -> Floats:
    rows = rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-300)
    return _whitening(rows @ rows.T, 1e-6) @ rows


def _fitted(regressors: Floats, response: Floats) -> Floats:
    span = _orthonormal(regressors)
    return (span @ response) @ span
