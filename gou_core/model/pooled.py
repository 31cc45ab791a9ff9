"""Least squares over all the regimes at once, for a design in which they share coefficients.

The shared values are the coefficients of the shared columns, followed, if the level is shared, by
a direction: the proportions in which the basis terms and α's column act together. Given those
values each regime is a small regression of its own. They are fitted by variable projection (Golub
and Pereyra 1973), which takes a single step unless the level is shared.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gou_core.arrays import Floats, Points
from gou_core.model.columns import ALPHA, Role
from gou_core.model.design import Design
from gou_core.model.regression import COLLINEAR, Segment, regress, steady_terms, triangle_of

_MOST_STEPS = 60
_SETTLED = 1e-14  # the share of the SSE that a further step would have to save
_ANGLES = np.linspace(0, np.pi, 12, endpoint=False)
_VARIANCE_ROUNDS = 3


class PooledFit(NamedTuple):
    """A fit of all regimes together. Most arrays have a regime on each row of the first axis."""

    values: Floats  # the shared ones
    sse: Floats
    coefficients: Floats  # of all columns
    identified: np.ndarray  # for each of the regime's own columns
    own_covariance: Floats  # of `coefficients` at σ = 1, were the shared values known
    slopes: Floats  # of `coefficients` in the shared values, with the regime's own refitted
    information: Floats  # on the shared values
    step: Floats  # Gauss and Newton's, from `values`


class Pooled:
    """Fits a design whose regimes share coefficients.

    For accuracy it works on the design's columns scaled to a mean square of 1, with x less its
    mean.
    """

    def __init__(self, design: Design) -> None:
        columns = design.columns
        self.design, self._origin = design, float(design.x.mean())
        stacked = design.rows(origin=self._origin).stacked
        self._sizes = np.append(np.sqrt(np.mean(stacked[:-1] ** 2, axis=1)) + 1e-300, 1.0)
        self.stacked = stacked / self._sizes[:, None]
        self.own, self.shared = columns.having(Role.CHANGES), columns.having(Role.SHARED)
        level = columns.having(Role.SHARED_LEVEL)
        self.tied = [*level, columns.alpha_place] if level else []
        self._triangles: dict[tuple[int, int], Floats] = {}

    def mixing(self, values: Floats) -> Floats:
        """The matrix that turns `stacked` into a regime's own columns and its response.

        The response has the effect of the shared `values` taken out.
        """
        matrix = np.eye(len(self.stacked))[[*self.own, -1]]
        matrix[-1, self.shared] = -values[: len(self.shared)]
        if self.tied:
            matrix[self.own.index(self.tied[-1]), self.tied] = values[len(self.shared) :]
        return matrix

    def fit(self, points: Points, start: Floats | None = None) -> PooledFit:
        """The best fit of a partition; with `start`, the best one near those shared values."""
        return self._descend(self._stacked_triangles(points), start)

    def segments(self, points: Points, by_regime: bool = False) -> list[Segment]:
        """Each regime's fit. With `by_regime`, a regime is weighted by its own variance."""
        design, triangles = self.design, self._stacked_triangles(points)
        bounds = list(pairwise((0, *points, design.n)))
        fit, variances = self._descend(triangles, None), np.ones(len(bounds))
        for _ in range(_VARIANCE_ROUNDS if by_regime else 0):
            variances = fit.sse * variances / np.diff(bounds)[:, 0]
            variances = np.maximum(variances, 1e-6 * variances.mean() + 1e-300)
            fit = self._descend(triangles / np.sqrt(variances)[:, None, None], fit.values)
        shared = fit.slopes @ _inverse(fit.information) @ fit.slopes.mT
        covariances = (fit.own_covariance + shared) / variances[:, None, None]
        sse, columns, found = fit.sse * variances, design.columns, []
        for k, (start, end) in enumerate(bounds):
            to_local = np.diag(1 / self._sizes[:-1])
            shift = (self._origin - design.x[start]) / design.terms[0, 0]
            to_local[0] += shift * to_local[columns.alpha_place]
            lost = {columns.names[place] for place in np.array(self.own)[~fit.identified[k]]}
            found.append(
                Segment(
                    start,
                    end,
                    float(design.x[start]),
                    steady_terms(design, start, end),
                    columns,
                    frozenset(columns.names) - lost,
                    columns.split(to_local @ fit.coefficients[k] / design.dt),
                    to_local @ covariances[k] @ to_local.T / design.dt,
                    float(sse[k]),
                    float(triangles[k, :, -1] @ triangles[k, :, -1] - sse[k]),
                    design.left_out(start, end),
                    len(bounds) if columns.roles[ALPHA] is Role.SHARED else 1,
                )
            )
        return found

    def _stacked_triangles(self, points: Points) -> Floats:
        """R of each regime's QR decomposition, which stands for all of its rows."""
        bounds = list(pairwise((0, *points, self.design.n)))
        known = {ends: self._triangles.get(ends) for ends in bounds}
        found = {
            ends: triangle_of(self.stacked[:, slice(*ends)].T) if old is None else old
            for ends, old in known.items()
        }
        self._triangles = found | (self._triangles if len(self._triangles) < 2000 else {})
        return np.array(list(found.values()))

    def _descend(self, triangles: Floats, start: Floats | None) -> PooledFit:
        """Minimise the SSE over the shared values by Gauss-Newton steps, from `start`."""
        if start is None:
            start = np.zeros(len(self.shared))
        if len(start) < len(self.shared) + len(self.tied):
            start = self._rough_level(triangles)
        fit, share = self._at(triangles, start), 1.0
        if not self.tied:
            return self._at(triangles, start + fit.step)
        for _ in range(_MOST_STEPS):
            if share * fit.step @ fit.information @ fit.step <= _SETTLED * fit.sse.sum():
                break
            trial = self._at(triangles, fit.values + share * fit.step)
            fit, share = (trial, 1.0) if trial.sse.sum() < fit.sse.sum() else (fit, share / 4)
        return fit

    def _rough_level(self, triangles: Floats) -> Floats:
        """Starting values for a shared level: the best of many, as the SSE has several minima."""
        size = len(self.tied)
        linear = np.linalg.lstsq(
            np.concatenate(triangles[:, :, :-1]), np.concatenate(triangles[:, :, -1])
        )[0][self.shared]
        # Each regime's rows, less what its other own columns explain.
        others = triangles[:, :, [place for place in self.own if place not in self.tied]]
        rest = triangles - others @ np.linalg.pinv(others, COLLINEAR) @ triangles
        tied, response = rest[:, :, self.tied], rest[:, :, -1] - rest[:, :, self.shared] @ linear
        # Trials are spread evenly as each regime sees them, so that no narrow dip is missed.
        whitening = np.linalg.pinv(triangle_of(tied), COLLINEAR)
        turns = np.zeros((size, len(_ANGLES)))
        turns[0], turns[-1] = np.cos(_ANGLES), np.sin(_ANGLES)
        own_best = np.linalg.pinv(tied, COLLINEAR) @ response[:, :, None]
        pooled_best = np.linalg.lstsq(np.concatenate(tied), np.concatenate(response))[0]
        trials = np.column_stack([pooled_best, *own_best, *(whitening[:50] @ turns)])
        moved = tied @ trials
        gains = np.sum(moved * response[:, :, None], axis=1) ** 2
        gains /= np.sum(moved**2, axis=1) + 1e-18 * np.sum(trials**2, axis=0) + 1e-300
        return np.append(linear, trials[:, gains.sum(axis=0).argmax()] + 1e-100)

    def _at(self, triangles: Floats, values: Floats) -> PooledFit:
        """The fit of each regime's own coefficients with the shared `values` held."""
        count = len(self.shared)
        if self.tied:
            values = np.append(values[:count], values[count:] / np.linalg.norm(values[count:]))
        mixing = self.mixing(values)
        mixed = triangles @ mixing.T
        own, response = mixed[:, :, :-1], mixed[:, :, -1:]
        pivots = np.abs(triangle_of(own).diagonal(axis1=1, axis2=2))
        # Every column has a mean square of 1, so the constant's size is that of a real column.
        identified = pivots > COLLINEAR * np.abs(triangles[:, :1, 0])
        solver = np.linalg.pinv(own * identified[:, None, :], 1e-13)
        amounts = solver @ response
        residuals = response - own @ amounts
        slopes = np.zeros((len(triangles), len(self.stacked) - 1, len(values)))
        slopes[:, self.shared, range(count)] = 1.0
        if self.tied:
            pulls = amounts[:, self.own.index(self.tied[-1])]
            slopes[:, self.tied, range(count, len(values))] = pulls
        to_all = mixing[:-1, :-1].T
        slopes -= to_all @ solver @ triangles[:, :, :-1] @ slopes
        effects = triangles[:, :, :-1] @ slopes
        information = np.sum(effects.mT @ effects, axis=0)
        return PooledFit(
            values,
            np.sum(residuals**2, axis=(1, 2)),
            (to_all @ amounts)[:, :, 0] - mixing[-1, :-1],
            identified,
            to_all @ solver @ solver.mT @ to_all.T,
            slopes,
            information,
            _inverse(information) @ np.sum(effects.mT @ residuals, axis=0)[:, 0],
        )


def fit_regimes(design: Design, points: Points) -> list[Segment]:
    """Each regime's fit under a partition, whether or not the regimes share coefficients."""
    if design.columns.shared_count:
        return Pooled(design).segments(points)
    return [regress(design, start, end) for start, end in pairwise((0, *points, design.n))]


def _inverse(information: Floats) -> Floats:
    """A pseudo-inverse: scaling a shared level's direction changes nothing, so this is singular."""
    return np.linalg.pinv(information, 1e-12, hermitian=True)
