"""Every coefficient of a fit in one table, whether it changes with the regime or is shared."""

import numpy as np
import pandas as pd

from gou_core.changes.regimes import error_sigma
from gou_core.changes.result import Result
from gou_core.data.spread import BY_REGIME, LEG, LEG_STEP
from gou_core.model.columns import Role
from gou_core.model.shared import normal_equations

Row = tuple[float, float, bool]  # the estimate, its standard error, and whether it is shared


def coefficient_table(result: Result) -> pd.DataFrame:
    likelihood, of_all = result.model.likelihood, _fitted_between_searches(result)
    design, roles = likelihood.design, likelihood.design.columns.roles
    rows: dict[tuple[int, str], Row] = {}
    for number, regime in enumerate(result.estimates):
        segment = regime.segment
        own: dict[str, Row] = {
            name: (value, regime.errors[name], roles[name] is Role.SHARED)
            for name, value in regime.coefficients.items()
            if name not in (LEG, LEG_STEP)
        }
        if segment.alpha and Role.SHARED_LEVEL in roles.values():
            # With a σ for each regime, its covariances are scaled so that its own σ serves.
            sigma = error_sigma(
                design, [segment] if likelihood.noise.by_regime else result.segments
            )
            if likelihood.has_given_sigma:
                sigma = likelihood.sigma * design.error_factor
            constant = np.eye(len(segment.steady))[0]
            error = sigma * segment.ratio_error(constant, segment.local.mu[0] / segment.alpha)
            of_all.setdefault("level", (segment.estimates.mu[0] / segment.alpha, error, True))
        if result.settings.hedge == BY_REGIME:
            own["hedge"] = regime.hedge, regime.hedge_error, False
        rows |= {(number, name): row for name, row in (own | of_all).items()}
    index = pd.MultiIndex.from_tuples(list(rows), names=["regime", "coefficient"])
    return pd.DataFrame(list(rows.values()), index, ["estimate", "error", "shared"])


def _fitted_between_searches(result: Result) -> dict[str, Row]:
    """The lags, the amplitudes of the seasons, and a hedge ratio for all regimes."""
    model, design = result.model, result.model.likelihood.design
    names = [f"lag_{k}" for k in range(1, len(design.lags) + 1)]
    names += [f"season_{k}" for k in range(1, len(model.amplitudes) + 1)]
    waves = model.seasons.evaluate(model.sample.times)[1:]
    gram, _ = normal_equations(design, result.segments, waves, len(design.lags))
    errors = (
        np.sqrt(np.abs(np.diag(np.linalg.pinv(gram))) * result.sse / model.n) * design.error_factor
    )
    found = zip(names, [*design.lags, *model.amplitudes], errors, strict=True)
    rows: dict[str, Row] = {name: (value, error, True) for name, value, error in found}
    if result.hedge is not None and (error := result.hedge_error) is not None:
        rows["hedge"] = result.hedge, error, True
    return rows
