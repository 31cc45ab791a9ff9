"""The ways in: search for change points, fit the ones given, or rerun a saved analysis."""

import warnings
from collections.abc import Iterable
from typing import Any

from gou_core.errors import InputError, ModelWarning
from gou_core.export.files import PathLike
from gou_core.export.saved import read_saved
from gou_core.fit import Fit
from gou_core.model.basis import BasisLike
from gou_core.model.sample import as_series
from gou_core.results.analysis import Analysis
from gou_core.results.problem import Problem
from gou_core.results.wording import model_warnings
from gou_core.settings import Settings


def detect(
    data: Any,
    log: bool = False,
    basis: BasisLike = None,
    min_length: int | None = None,
    penalty: str | float = "sic",
    method: str = "sns",
    n_changes: int | None = None,
    max_changes: int = 10,
    dt: float | None = None,
    sigma: float | str | None = None,
    volatility: str = "constant",
    seed: int = 0,
    *,
    level: float = 0.05,
    replicates: int = 199,
    uneven_steps: bool = False,
    start: Any = None,
    end: Any = None,
) -> Fit:
    """Find where (μ, α) change in dX = (Σ μ_k φ_k(t) − α X) dt + σ dW. Every search is exact.

    Parameters
    ----------
    data : a Series (dated or not), array or list
    log : analyse the logarithms
    basis : None for a constant, `fourier(...)`, a list of `Term`, or a list of functions of t
        that starts with the constant
    min_length : h, the fewest increments in a regime
    penalty : "sic", "aic", "hq", "lwz", "calibrated", or φ in
        IC(m) = −2 logℓ + (m + 1)(p + 1)φ
    method : "sns" tries every m up to `max_changes`; "pelt" has no cap
    n_changes : a known m; the penalty then only scores the fit
    dt : the time step in years; by default from the dates, or 1/252 without them
    sigma : a known σ, or "residual"; by default the realised volatility
    volatility : "constant"; "regime" for a σ in each regime; "local" to weigh each step by the
        volatility around it
    seed, level, replicates : of the bootstrap behind "calibrated" and `Fit.significance`
    uneven_steps : let each step last as long as its dates say
    start, end : analyse only this range of labels, both included

    Raises
    ------
    InputError : says what is wrong and what would work
    """
    settings = Settings.of(
        log=log,
        basis=basis,
        min_length=min_length,
        penalty=penalty,
        method=method,
        n_changes=n_changes,
        max_changes=max_changes,
        dt=dt,
        sigma=sigma,
        volatility=volatility,
        seed=seed,
        level=level,
        replicates=replicates,
        uneven_steps=uneven_steps,
        start=start,
        end=end,
    )
    return _warned(analyse(data, settings))


def fit_at(data: Any, change_points: Iterable[Any], log: bool = False, **settings: Any) -> Fit:
    """Fit regimes between given change points. The keywords are those of `detect`.

    An integer is a position; a date or text is a label. A date with no observation means the
    last one before it. `Fit.criterion` still describes the best partitions, for comparison.
    """
    if change_points is None:
        raise InputError("Give a list of change points, or [] for none.", "change_points")
    return _warned(analyse(data, Settings.of(change_points=change_points, log=log, **settings)))


def load(path: PathLike) -> Fit:
    """Rerun an analysis that `Fit.save`, the command or the page saved."""
    saved = read_saved(path)
    return _warned(analyse(saved.series, saved.settings))


def analyse(data: Any, settings: Settings) -> Fit:
    return Fit(Analysis(Problem.prepare(as_series(data), settings), settings, {}))


def _warned(fit: Fit) -> Fit:
    for message in model_warnings(fit):
        warnings.warn(message, ModelWarning, stacklevel=3)
    return fit
