"""The public functions. Each checks its arguments and hands over to an analysis."""

import warnings
from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any

import pandas as pd

from gou_core import checks
from gou_core.changes.automatic import run_automatic
from gou_core.changes.result import Result
from gou_core.changes.running import run
from gou_core.changes.words.caveats import model_warnings
from gou_core.comparing import common
from gou_core.comparing.common import CommonRequest
from gou_core.comparing.result import Common, as_common
from gou_core.comparing.screen import Screening
from gou_core.data.collection import Collection
from gou_core.data.companions import accompanied
from gou_core.data.dataset import COMPANION_ROLES, REGRESSORS, SHARED_REGRESSORS, Dataset, as_series
from gou_core.data.labels import label_text
from gou_core.errors import InputError, ModelWarning
from gou_core.fit import Fit, as_fit
from gou_core.forecasting.bounds import bound_text
from gou_core.forecasting.result import Outlook, warned_outlook
from gou_core.forecasting.running import run as run_outlook
from gou_core.formats.files import PathLike
from gou_core.formats.saved import Saved, read_saved
from gou_core.inference.criteria import CALIBRATED
from gou_core.model.basis import BasisLike
from gou_core.model.scenarios import Scenario
from gou_core.monitoring.history import History
from gou_core.monitoring.result import Monitor, warned_monitor
from gou_core.settings.analysis import DEFAULT, KINDS, Settings
from gou_core.studies.plan import Plan
from gou_core.studies.result import Study
from gou_core.studies.runs import simulate_all


def detect(
    data: Any,
    log: bool = False,
    basis: BasisLike = None,
    min_length: int | None = None,
    penalty: str | float | None = None,
    method: str = "sns",
    n_changes: int | None = None,
    max_changes: int | None = None,
    dt: float | None = None,
    sigma: float | str | None = None,
    volatility: str = "constant",
    seed: int = 0,
    *,
    level: float = 0.05,
    replicates: int = 199,
    uneven_steps: bool | None = None,
    start: Any = None,
    end: Any = None,
    lags: int | str = 0,
    seasons: BasisLike = DEFAULT,
    against: Any = None,
    hedge: float | str = 1.0,
    changing: str = "all",
    regressors: Any = None,
    shared_regressors: Any = None,
    known_dates: Any = None,
    kinds: Any = None,
    keep_bad_values: bool | None = None,
    published: bool = False,
    your_dates: str = "",
    until: Any = None,
    reach: float | None = None,
    floor: float | str | None = "auto",
    cap: float | str | None = "auto",
    model: str | None = None,
) -> Fit:
    """Find where (μ, α) change in dX = (Σ μ_k φ_k(t) − α X) dt + σ dW.

    The search is exact, unless the regimes share several coefficients.

    Parameters
    ----------
    data : a Series (dated or not), array or list
    log : analyse the logarithms
    basis : None for a constant, `fourier(...)`, a list of `Term`, or a list of functions of t
        that starts with the constant
    min_length : h, the fewest increments in a regime
    penalty : "sic_dates" by default; "sic", "aic", "hq", "lwz", "calibrated", or a number φ
    method : "sns" or "pelt". They find the same optimum, but only SNS heeds `max_changes`
    n_changes : a known m; the penalty then only scores the fit
    max_changes : a cap on m; by default none
    dt : the time step in years; by default the dates' usual one, or 1/252 without them
    sigma : a known σ, the paper's "realised", or "regime" for one in each; by default "residual"
    volatility : "constant"; one σ for each "regime"; or "local" or "robust" weights
    seed, level, replicates : of the bootstrap behind "calibrated" and `Fit.significance`
    uneven_steps : let each step last as long as its dates say; by default if they are uneven
    start, end : analyse only this range of labels, both included
    lags : how many earlier increments each one depends on, alike in all regimes; or "auto"
    seasons : waves that all regimes share, written like a basis, or None; by default "auto"
    against : a second series, for the spread data − hedge × against, or that of their logs
    hedge : a number, "fit" for the ratio by least squares, or "regime" for one in each regime
    changing : "all"; "level" if the regimes share α; "speed" if they share the level μ / α
    regressors : a Series or DataFrame of outside variables, matched by label. Row t explains the
        step that ends at t, and each regime has its own coefficients
    shared_regressors : like `regressors`, with one coefficient for all regimes
    known_dates : certain changes, as in `fit_at`. `n_changes` and `max_changes` count them too
    kinds : as in `detect_auto`; it needs the calibrated penalty
    model : "paper"; or "auto" for the tests of `detect_auto`, without its other choices
    keep_bad_values : fit bad values too, and steps across long gaps
    published : the paper to the letter; any other keyword overrides its part
    your_dates : lines of a date and a name, for the summary and the exports to test
    until, reach : the horizon of the fit's outlook, as in `outlook`, and a level to give chances of
    floor, cap : of that outlook

    Examples
    --------
    >>> gou.detect(gou.load_example("brent"), log=True, min_length=6)
    <Fit: 2 change points: Jun 2008 and Dec 2008.>
    """
    given = {name: value for name, value in locals().items() if name != "data"}
    return _warned(run(_dataset(data, given), Settings.of(**given)))


def detect_auto(data: Any, **overrides: Any) -> Fit:
    """Find the changes that hold up on real data, with its jumps, wild spells and seasons.

    Parameters
    ----------
    data : as in `detect`
    overrides : any keyword of `detect`, in place of the automatic choice. `kinds` is any of
        "drift", "volatility" and "jump"; with a `penalty` of your own it finds the drift alone

    Examples
    --------
    >>> gou.detect_auto(gou.load_example("nile"))
    <Fit: 1 change point: 1898.>
    """
    return _warned(run_automatic(_dataset(data, overrides), overrides))


def fit_at(data: Any, change_points: Iterable[Any], log: bool = False, **settings: Any) -> Fit:
    """Fit regimes between given change points.

    Parameters
    ----------
    data, log, settings : as in `detect`
    change_points : an integer is a position; a date or text is a label. A date with no
        observation means the last one before it

    Returns
    -------
    A `Fit`. Its `criterion` still describes the best partitions, for comparison.

    Examples
    --------
    >>> gou.fit_at(gou.load_example("brent"), ["2008-07"], log=True).change_points
    (254,)
    """
    if change_points is None:
        raise InputError("Give a list of change points, or [] for none.", "change_points")
    dataset = _dataset(data, settings)
    return _warned(run(dataset, Settings.of(change_points=change_points, log=log, **settings)))


def monitor(
    history: Any,
    horizon: int = 250,
    level: float = 0.05,
    *,
    last_regime: bool = False,
    **model: Any,
) -> Monitor:
    """Watch a series for a jump, or a change from its history in drift or volatility.

    Parameters
    ----------
    history : a Series, array or list, from one regime
    horizon : for how many new values the test level holds
    level : the chance of any false alarm within the horizon
    last_regime : learn only from what follows the last change that `detect_auto` finds in it
    model : log, seasons, lags, against, hedge, start, end, dt, keep_bad_values, replicates or seed,
        as in `detect`. What is not given is chosen as `detect_auto` does, from the history alone

    Examples
    --------
    >>> spread = gou.load_example("spread")
    >>> watch = gou.monitor(spread["2000":"2009"], horizon=36)
    >>> watch.update(spread["2010":]).kind
    'drift'
    """
    dataset = _dataset(history, model)
    return warned_monitor(
        History.of(dataset, model | {"level": level}, horizon, last_regime=last_regime)
    )


def outlook(
    data: Any,
    steps: int | None = None,
    until: Any = None,
    seed: int = 0,
    *,
    floor: float | str | None = "auto",
    cap: float | str | None = "auto",
    **model: Any,
) -> Outlook:
    """Simulate what may come next: ranges, the chance of a level, and the time to reach it.

    It takes no regressors; `Fit.forecast` does.

    Parameters
    ----------
    data : as in `detect`, with 30 values or more
    steps : how far ahead, up to 5,000. By default about six months of daily or weekly data, a
        year of monthly data or a week of hourly data, and at most a fifth of the series
    until : in place of `steps`: a date, a month or year to its end, or a length such as "3 months"
    seed : picks the futures
    floor, cap : what no future passes: a number, None, or "auto" for one that the history shows
    model : log, seasons, against, hedge, start, end or dt, as in `detect`. What is not given is
        chosen as `detect_auto` does

    Examples
    --------
    >>> gou.outlook(gou.load_example("spread"), until="2021").ranges.index[-1].date().isoformat()
    '2021-12-01'
    """
    model |= {"floor": floor, "cap": cap}
    dataset = _dataset(data, model)
    if dataset.regressors:
        raise InputError(
            "An outlook takes no regressors. Leave them out, or use Fit.forecast, which takes "
            "their coming values.",
            "regressors",
        )
    return warned_outlook(run_outlook(dataset, model | {"seed": seed}, steps, until))


def screen(table: Any, *, executor: Executor | None = None, **overrides: Any) -> pd.DataFrame:
    """Run the automatic model on each series of a table, with the false-discovery rate controlled.

    Parameters
    ----------
    table : a DataFrame with a column a series, or a mapping of series. Missing values are skipped
    executor : any of `concurrent.futures`, or Dask's `client.get_executor()`
    overrides : keywords of `detect`. `level` is the false-discovery rate

    Returns
    -------
    A row a series: changes, last_change, and all their dates and kinds, if its q_value is within
    the level; p_value; the present regime's half_life in years and level_now, and the last value's
    distance from that in standard deviations; whether it surely reverts; the error of a series
    that cannot be tested; and its largest lasting move, as in `Fit.moves`, from move_start on.

    Examples
    --------
    >>> gou.screen({"Nile": gou.load_example("nile")})["last_change"].dt.year.tolist()
    [1898]
    """
    regressors = {role: overrides.pop(role, None) for role in (REGRESSORS, SHARED_REGRESSORS)}
    _check_kinds(overrides)
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            f"The executor must be a concurrent.futures.Executor, not {type(executor).__name__}. "
            "For Dask, pass client.get_executor().",
            "executor",
        )
    return Screening(Collection.of(table), overrides, {}, regressors, executor).table()


def detect_common(
    table: Any, coupled: bool = False, automatic: bool = False, **settings: Any
) -> Common:
    """Find the change points that several series share. The search is exact.

    Parameters
    ----------
    table : as in `screen`. Only the dates at which every series has a value count
    coupled : let every level pull on every series, as in the multivariate OU process; for up to 7
    automatic : prepare each series as `detect_auto` does, which suits real data
    settings : keywords of `detect`. The penalty is calibrated unless it is given

    Examples
    --------
    >>> gou.detect_common({"Nile": gou.load_example("nile")}).change_points
    (27,)
    """
    return _warned_common(CommonRequest(Collection.of(table), settings, coupled, automatic))


def load(path: PathLike, data_only: bool = False) -> Any:
    """Rerun a saved analysis.

    Parameters
    ----------
    path : a file that `save`, the command or the page wrote
    data_only : return its series as a DataFrame, and run nothing

    Returns
    -------
    What was saved: a `Fit`, a `Common`, or the table of `screen`.
    """
    saved = read_saved(path)
    if data_only:
        return saved.collection.table
    if isinstance(saved, Saved):
        return _warned(saved.result())
    if saved.analysis == "screen":
        return Screening(saved.collection, saved.given).table()
    request = CommonRequest(saved.collection, saved.given, saved.coupled, saved.automatic)
    return _warned_common(request)


def monte_carlo(
    scenario: Scenario | Fit | str = "case1",
    runs: int = 500,
    *,
    durations: Iterable[float] | None = None,
    min_share: float | None = None,
    penalty: str | float | None = None,
    max_changes: int | None = None,
    volatility: str | None = None,
    seed: int = 0,
    workers: int | None = None,
    automatic: bool = False,
) -> Study:
    """Simulate a scenario many times, and search every path with all three algorithms.

    Parameters
    ----------
    scenario : a `Scenario`, the paper's "case1" or "case2", or a `Fit` to take as the truth,
        whose own settings are then the defaults
    runs, seed : how many paths for each T, and which
    durations : the values of T to study; by default the scenario's
    min_share : h as a share of n; by default 0.2, or less if a regime is shorter than 0.25
    penalty, volatility : as in `detect` with `published`
    max_changes : the cap for SNS; by default the true number plus 3
    workers : threads; by default one a core. The result does not depend on it.
    automatic : also count the changes that `detect_auto` finds, with 39 replicates a run

    Examples
    --------
    >>> gou.monte_carlo("case2", runs=10).right_m["pelt"].tolist()
    [1.0]
    """
    given = {
        "durations": durations,
        "min_share": min_share,
        "penalty": penalty,
        "max_changes": max_changes,
        "volatility": volatility,
        "seed": seed,
        "automatic": automatic,
    }
    options: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    if isinstance(scenario, Fit):
        plan = Plan.like(scenario, runs, **options)
    else:
        plan = Plan.of(scenario, runs, **options)
    return Study(plan, simulate_all(plan, workers))


def _dataset(data: Any, given: dict[str, Any]) -> Dataset:
    """The data with its companions and what is asked of it, which are removed from `given`."""
    _check_kinds(given)
    others = {role: given.pop(role, None) for role in COMPANION_ROLES}
    until, reach = given.pop("until", None), given.pop("reach", None)
    dataset = Dataset(
        as_series(data),
        your_dates=str(given.pop("your_dates", "")),
        until="" if until is None else label_text(until),
        reach=None if reach is None else checks.finite_number(reach, "The level", "reach"),
        floor=bound_text(given.pop("floor", "auto"), "floor"),
        cap=bound_text(given.pop("cap", "auto"), "cap"),
    )
    return accompanied(dataset, others)


def _check_kinds(given: dict[str, Any]) -> None:
    if given.get("kinds") is None:
        return
    if not Settings(kinds=given["kinds"]).kinds:
        raise InputError(f"Name one or more kinds of change: {', '.join(KINDS)}.", "kinds")
    if given.get("penalty", CALIBRATED) != CALIBRATED:
        raise InputError(
            "The kinds of change are for the automatic model, whose penalty is calibrated. Use "
            "detect_auto, and give it no penalty.",
            "kinds",
        )


def _warned(result: Result) -> Fit:
    for message in model_warnings(result):
        warnings.warn(message, ModelWarning, stacklevel=3)
    return as_fit(result)


def _warned_common(request: CommonRequest) -> Common:
    found = as_common(common.run(request))
    for note in found.notes:
        warnings.warn(note, ModelWarning, stacklevel=3)
    return found
