"""A sample and its regression, ready for any search, and the limits that its length sets."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np

from gou_core.arrays import Floats, Points
from gou_core.changes.inference.choosing import MOST_LAGS, choose_lags, seasons_stand
from gou_core.changes.inference.seasons import find_seasons
from gou_core.changes.large_steps import before_its_move
from gou_core.changes.regressors import check_regressors, wandering
from gou_core.changes.sampling import analysed_rows, clock_for, sample_of
from gou_core.data.dataset import Dataset
from gou_core.data.labels import label_text, position_of
from gou_core.data.sample import Sample
from gou_core.errors import InputError
from gou_core.inference.likelihood import RESIDUAL, Likelihood
from gou_core.model.basis import SHARP_KINDS, TREND, Basis
from gou_core.model.columns import Columns, Role, shortest_segment
from gou_core.model.design import Design
from gou_core.model.scale import rounding
from gou_core.model.shared import fit_shared
from gou_core.settings.analysis import Settings, noise_model
from gou_core.settings.forms import AUTO

_QUARTER = 63  # trading days: the paper's h
_AFTER_A_JUMP = 21  # steps


@dataclass(frozen=True, eq=False)
class Model:
    """A sample with its regression. Any h, penalty and m can be searched on one model."""

    sample: Sample
    basis: Basis
    likelihood: Likelihood  # of the series less its shared seasons
    seasons: Basis
    amplitudes: Floats  # of their terms
    choices: Mapping[str, Any]  # the values of the settings that were left to the data

    @classmethod
    def prepare(cls, dataset: Dataset, settings: Settings) -> "Model":
        """Build the regression. What the regimes share is fitted under the known changes alone."""
        sample = sample_of(dataset, settings)
        choices = clock_for(sample, settings)
        if settings.published:  # the paper's Δt is the mean step
            choices.pop("dt", None)
        settings = settings.changed(**choices)
        sample = replace(sample, dt=choices["dt"]) if "dt" in choices else sample
        _check_length(sample.n, settings.basis.size + len(sample.regressors))
        plain = _plain_design(sample, settings)
        check_regressors(plain)
        given = [known_point(sample, settings, each) for each in known_within(dataset, settings)]
        known = _positions(sample, tuple(given), plain.shortest_segment, "known_dates")
        seasons = Basis()
        if settings.seasons == AUTO:
            seasons = choices["seasons"] = _clear_seasons(sample, plain, settings, known)
        elif isinstance(settings.seasons, Basis):
            seasons = settings.seasons
            _check_seasons(sample, seasons)
        lags = settings.lags if isinstance(settings.lags, int) else 0
        _check_lags(sample.n, lags)

        def with_lags(count: int) -> tuple[Likelihood, Floats]:
            likelihood, amplitudes = _fitted(sample, plain, settings, seasons, count, known, known)
            likelihood.check_noise()
            return likelihood, amplitudes

        likelihood, amplitudes = with_lags(lags)
        if settings.lags == AUTO:  # at an h of its own, so that the user's does not alter the model
            length = automatic_min_length(sample.n, len(plain.terms))
            choices["lags"] = choose_lags(likelihood, length)
            if choices["lags"]:
                likelihood, amplitudes = with_lags(choices["lags"])
        return cls(sample, settings.basis, likelihood, seasons, amplitudes, choices)

    def refitted(self, settings: Settings, points: Points, jumps: Points, trends: bool) -> "Model":
        """A copy with the weights, seasons and lags fitted under the changes at `points`.

        The steps that end at `jumps` are left out, and with `trends` the basis gains a trend.
        """
        basis = Basis((*self.basis.terms, TREND)) if trends else self.basis
        plain = replace(_plain_design(self.sample, settings.changed(basis=basis)), jumps=jumps)
        lags = len(self.likelihood.design.lags)
        likelihood, amplitudes = _fitted(
            self.sample, plain, settings, self.seasons, lags, self.known, points
        )
        return replace(self, basis=basis, likelihood=likelihood, amplitudes=amplitudes)

    def plain_residuals(self, points: Points) -> Floats:
        """The residuals under these changes, unweighted, and scaled to a step of mean length."""
        design = self.likelihood.design
        residuals = np.concatenate([s.residuals(design) for s in self.likelihood.segments(points)])
        return residuals * design.row_scale() / np.sqrt(design.row_steps())

    def noise_under(self, points: Points) -> Floats:
        """The plain residuals, with 0 where the series stays flat or only rounding is left.

        The steps of a jump, which no regression sees, get the typical size of those after it.
        """
        design, residuals = self.likelihood.design, self.plain_residuals(points)
        stirs = design.moved | np.append(False, design.moved[:-1])
        noise = np.where(stirs & (np.abs(residuals) > rounding(design.x)), residuals, 0.0)
        for at in reversed(design.jumps):
            noise[at - 1] = np.median(np.abs(noise[at : at + _AFTER_A_JUMP]))
        return noise

    def without_regressors(self) -> Floats:
        """The series less its seasons and the effect of any regressors."""
        design = self.likelihood.design
        if not self.sample.regressors:
            return design.x
        return design.x - design.path(0, design.n, self.likelihood.segment(0, design.n).local)

    def with_known(self, known: Points) -> "Model":
        return replace(self, likelihood=self.likelihood.with_known(known))

    @property
    def known(self) -> Points:
        """The changes that were given as certain."""
        return self.likelihood.known

    @property
    def follows_partition(self) -> bool:
        """Whether any weights, seasons or lags should be refitted once the changes are found."""
        shared = self.seasons.terms or self.likelihood.design.lags
        return bool(shared) or self.likelihood.noise.weights.follows_partition

    @property
    def has_flat_levels(self) -> bool:
        return len(self.likelihood.design.terms) == 1 and not self.seasons.terms

    def season_at(self, times: Floats, positions: Any) -> Floats:
        """What the shared seasons add to the series."""
        return self.amplitudes @ self.seasons.evaluate(times, np.asarray(positions, float))[1:]

    @property
    def n(self) -> int:
        return self.sample.n

    @property
    def shortest_regime(self) -> int:
        return self.likelihood.design.shortest_segment

    @cached_property
    def lacks_seasons(self) -> bool:
        """Whether the series has seasons, and the model none."""
        design = self.likelihood.design
        return not self.seasons.terms and bool(find_seasons(self.sample, design).terms)

    def default_min_length(self) -> int:
        length = min(max(_QUARTER, self.n // 100), self.n // 5)
        period = round(min(self.basis.longest_period(self.sample.step), self.n))
        if length < period <= self.n // 2:
            length = period
        return max(length, self.shortest_regime)

    def min_length(self, settings: Settings) -> int:
        """h, checked against the series and the number of changes asked for."""
        length = settings.min_length or self.default_min_length()
        cap = settings.max_changes if settings.n_changes is None else settings.n_changes
        longest = self.n if cap == 0 else self.n // 2
        if not self.shortest_regime <= length <= longest:
            why = (
                f"is too short to estimate {self.shortest_regime - 1} coefficients"
                if length < self.shortest_regime
                else f"leaves no room for a change point in {self.n:,} steps"
            )
            raise InputError(
                f"A shortest regime h of {length:,} {why}. Choose h from {self.shortest_regime} "
                f"to {self.n // 2:,}.",
                "min_length",
            )
        if settings.n_changes is not None:
            self._check_changes(settings.n_changes, length)
        return length

    def positions(self, given: tuple[int | str, ...]) -> Points:
        """A user's change points as ascending positions."""
        return _positions(self.sample, given, self.shortest_regime, "change_points")

    def given_partition(self, given: tuple[int | str, ...]) -> Points:
        """A user's change points, with the known ones among them."""
        return self.positions(tuple({*self.positions(given), *self.known}))

    def _check_changes(self, changes: int, length: int) -> None:
        if changes < len(self.known):
            raise InputError(
                f"The number of changes counts the {len(self.known)} known ones too. Ask for at "
                f"least {len(self.known)}.",
                "n_changes",
            )
        most = self.likelihood.problem(length).most_changes
        if changes <= most:
            return
        fitting = self.n // (changes + 1)
        otherwise = (
            f", or lower h to {fitting:,}" if length > fitting >= self.shortest_regime else ""
        )
        raise InputError(
            f"{changes:,} change points do not fit in {self.n:,} steps when each regime has at "
            f"least h = {length:,}. Ask for at most {most:,}{otherwise}.",
            "n_changes",
        )


def known_within(dataset: Dataset, settings: Settings) -> tuple[int | str, ...]:
    """The known dates, less any in the series for which the chosen range leaves no room."""
    given, labels = settings.known_dates or (), dataset.series.index
    if not given or (settings.start is None and settings.end is None):
        return given
    kept = analysed_rows(labels, settings)
    room = shortest_segment(settings.basis.size + len(dataset.regressors))
    first = kept[0] + room if kept[0] else 0
    last = kept[-1] - room if kept[-1] < len(labels) - 1 else len(labels)
    return tuple(
        each
        for each in given
        if isinstance(each, int) or first <= position_of(labels, each, "known_dates") <= last
    )


def known_point(sample: Sample, settings: Settings, given: int | str) -> int:
    """The change point that a known date means. A position means itself."""
    if isinstance(given, int):
        return given
    point = position_of(sample.labels, given, "known_dates")
    return point if settings.published else before_its_move(sample.x, point)


def min_length_for(share: float, n: int, basis: Basis) -> int:
    """h in steps, from its share of n."""
    return max(int(share * n + 1e-6), shortest_segment(basis.size))


def automatic_min_length(n: int, terms: int) -> int:
    """The automatic model's h. Its penalty keeps noise out, so h can be short."""
    length = min(max(_QUARTER, n // 100), max(n // 20, 10), n // 5)
    return max(length, shortest_segment(terms))


def _positions(sample: Sample, given: tuple[int | str, ...], shortest: int, setting: str) -> Points:
    labels = sample.labels
    points = sorted(
        point if isinstance(point, int) else position_of(labels, point, setting) for point in given
    )
    for point in points:
        if not 0 <= point <= sample.n:
            raise InputError(
                f"Position {point} is outside the series. Use positions from "
                f"{shortest} to {sample.n - shortest}, or write dates "
                "and other labels as text.",
                setting,
            )
    for start, end in pairwise((0, *points, sample.n)):
        if end - start < shortest:
            raise InputError(
                f"The regime from {label_text(labels[start])} to {label_text(labels[end])} "
                f"would have {end - start} steps, and needs {shortest}. Move the "
                "change points further from each other and from the ends.",
                setting,
            )
    return tuple(points)


def _plain_design(sample: Sample, settings: Settings) -> Design:
    basis = settings.basis
    if any(term.kind in SHARP_KINDS for term in basis.terms):
        raise InputError("A month's or a day's effect is shared. Give it as `seasons`.", "basis")
    values = basis.evaluate(sample.times[:-1])
    basis.check(values, sample.step)
    x = noise_model(settings).weights.trusted(sample.x)
    counted = np.ones(sample.n, bool) if settings.keep_bad_values else ~sample.gaps
    counted[np.append(sample.left_out - 1, sample.left_out).clip(0, sample.n - 1)] = False
    moved = counted & (np.abs(np.diff(x)) > rounding(x))
    leg = sample.spread.fitted_leg if sample.spread else None
    roles = {each.name: Role.SHARED if each.shared else Role.CHANGES for each in sample.regressors}
    design = Design(
        x,
        Columns.of(basis.size, settings.changing, roles),
        np.vstack([values, *(each.values for each in sample.regressors)]),
        sample.dt,
        moved,
        trends=tuple(basis.trends),
        fitted_leg=leg,
        wandering=wandering(sample.regressors) + (leg is not None),
        counted=None if counted.all() else counted.astype(float),
    )
    return design.with_uneven_steps(sample.relative_steps()) if settings.uneven_steps else design


def _fitted(
    sample: Sample,
    plain: Design,
    settings: Settings,
    seasons: Basis,
    lags: int,
    known: Points,
    points: Points,
) -> tuple[Likelihood, Floats]:
    waves = seasons.evaluate(sample.times)[1:] if seasons.terms else np.empty((0, sample.n + 1))
    noise = noise_model(settings)
    shared = fit_shared(plain, noise, waves, lags, points)
    return Likelihood(shared.design, noise, settings.sigma, known), shared.amplitudes


def _clear_seasons(sample: Sample, plain: Design, settings: Settings, known: Points) -> Basis:
    """Under equal weights the changes compete with them. Other weights go with a noise test."""
    seasons = find_seasons(sample, plain)
    if not seasons.terms or settings.published or noise_model(settings).weights.rounds:
        return seasons

    def fitted(waves: Basis, points: Points) -> Likelihood:
        return _fitted(
            sample,
            plain,
            settings.changed(volatility="constant", sigma=RESIDUAL),
            waves,
            0,
            known,
            points,
        )[0]

    length = automatic_min_length(sample.n, len(plain.terms))
    rival, with_them = fitted(Basis(), known), partial(fitted, seasons)
    return seasons if seasons_stand(rival, with_them, len(seasons.terms), length) else Basis()


def _check_seasons(sample: Sample, seasons: Basis) -> None:
    try:
        _check_length(sample.n, seasons.size)
        seasons.check(seasons.evaluate(sample.times), sample.step)
    except InputError as error:
        raise InputError(
            f"The shared seasons do not suit this series. {error}", "seasons"
        ) from None


def _check_lags(n: int, lags: int) -> None:
    if lags > (most := min(n // 4, MOST_LAGS)):
        raise InputError(f"{lags} lags are too many for {n:,} steps. Use at most {most}.", "lags")


def _check_length(n: int, terms: int) -> None:
    needed = 2 * shortest_segment(terms)
    if n < needed:
        smaller = ", or a basis with fewer terms" if terms > 1 else ""
        raise InputError(
            f"The series has too few observations ({n + 1}): a search with this basis needs at "
            f"least {needed + 1}. Use a longer series{smaller}.",
            "data",
        )
