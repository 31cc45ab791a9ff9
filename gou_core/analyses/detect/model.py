"""A sample and its regression, ready for any search, and the limits that its length sets."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from gou_core.analyses.detect.regressors import (
    as_regressor,
    check_regressors,
    regressor_names,
    wandering,
)
from gou_core.arrays import Floats, Integers, Points
from gou_core.data.dataset import Dataset
from gou_core.data.labels import label_text, position_of
from gou_core.data.sample import Sample, within_range
from gou_core.data.spread import spread_of
from gou_core.errors import InputError
from gou_core.inference.choosing import MOST_LAGS, choose_lags
from gou_core.inference.likelihood import Likelihood
from gou_core.inference.seasons import Season, find_seasons
from gou_core.model.basis import TREND, Basis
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
    found_seasons: tuple[Season, ...]  # if they were chosen, and not given

    @classmethod
    def prepare(cls, dataset: Dataset, settings: Settings) -> "Model":
        """Build the regression. What the regimes share is fitted under the known changes alone."""
        sample = _sample(dataset, settings)
        _check_length(sample.n, settings.basis.size + len(sample.regressors))
        plain = _plain_design(sample, settings)
        check_regressors(plain)
        known = _positions(
            sample, known_within(dataset, settings), plain.shortest_segment, "known_dates"
        )
        found = tuple(find_seasons(sample, plain)) if settings.seasons == AUTO else ()
        seasons = Basis(tuple(term for season in found for term in season.terms))
        if isinstance(settings.seasons, Basis):
            seasons = settings.seasons
            _check_seasons(sample, seasons)
        lags = settings.lags if isinstance(settings.lags, int) else 0
        _check_lags(sample.n, lags)

        def with_lags(count: int) -> Model:
            likelihood, amplitudes = _fitted(sample, plain, settings, seasons, count, known, known)
            likelihood.check_noise()
            return cls(sample, settings.basis, likelihood, seasons, amplitudes, found)

        model = with_lags(lags)
        if settings.lags == AUTO:  # at an h of its own, so that the user's does not alter the model
            length = automatic_min_length(sample.n, len(plain.terms))
            if count := choose_lags(model.likelihood, length):
                return with_lags(count)
        return model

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
    def missed_seasons(self) -> list[Season]:
        """The seasons that the series has and the model lacks."""
        return find_seasons(self.sample, self.likelihood.design)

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
        longest = self.n // 2 if cap else self.n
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


def analysed(series: pd.Series, settings: Settings) -> pd.Series:
    """The observations that the settings keep. A change point is a position among these."""
    return within_range(series, settings.start, settings.end)


def analysed_rows(labels: pd.Index, settings: Settings) -> Integers:
    """The positions of those observations in the whole series."""
    return analysed(pd.Series(np.arange(len(labels)), labels), settings).to_numpy()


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


def _sample(dataset: Dataset, settings: Settings) -> Sample:
    def of(series: pd.Series) -> Sample:
        return Sample.prepare(analysed(series, settings), settings.log, settings.dt)

    sample = of(dataset.series)
    if dataset.against is not None:
        sample = spread_of(sample, of(dataset.against), settings.hedge)
    elif settings.hedge != 1:
        raise InputError("A hedge ratio needs a second series to set against the first.", "hedge")
    named = zip(regressor_names(dataset.regressors), dataset.regressors, strict=True)
    added = [as_regressor(name, role, analysed(each, settings)) for name, (role, each) in named]
    return replace(sample, regressors=(*sample.regressors, *added)) if added else sample


def _plain_design(sample: Sample, settings: Settings) -> Design:
    basis = settings.basis
    values = basis.evaluate(sample.times[:-1])
    basis.check(values, sample.step)
    x = noise_model(settings).weights.trusted(sample.x)
    moved = np.abs(np.diff(x)) > rounding(x)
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
