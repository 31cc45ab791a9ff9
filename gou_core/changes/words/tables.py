"""A result's tables as text for reading: shared by the summary, the page, the report and LaTeX."""

import math

from gou_core.changes.inference.reversion import DOES_NOT_REVERT, FLAT, OVERSHOOTS, TOO_SHORT
from gou_core.changes.regimes import Estimates, level_is_seen, variance_is_at_one_sigma
from gou_core.changes.result import Result, scores_at
from gou_core.changes.uncertainty import parameter_intervals
from gou_core.changes.words.wording import half_life_of
from gou_core.data.spread import BY_REGIME, LEG, LEG_STEP
from gou_core.model.columns import coefficient_names
from gou_core.present.dates import date_writer
from gou_core.present.formatting import NOTHING, fixed, number
from gou_core.present.text_table import TextTable

MOST_ROWS = 200  # of a table that is for reading
# Those of the regime table that a page folds away.
DETAILS = ("Steps", "Long-run variance", "Exact α", "Exact σ", "SSE", "logℓ")
_OUT_OF_SIGHT, _NOT_PROVEN = "out of sight", "not proven"
_VERDICTS = {TOO_SHORT: _NOT_PROVEN}
_WHY_NOT_PROVEN = (
    "some stretch of a random walk would seem to revert as clearly, whatever α's ± suggests."
)
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def symbols(size: int) -> dict[str, str]:
    """How each coefficient is written, by its column name."""
    mus = [f"μ{k}".translate(_SUBSCRIPTS) for k in range(1, size + 1)] if size > 1 else ["μ"]
    return dict(zip(coefficient_names(size), [*mus, "α"], strict=True))


def _symbols_of(result: Result) -> dict[str, str]:
    names = (each.name for each in result.model.sample.regressors)
    regressors = {name: f"β of {name}" for name in names if name not in (LEG, LEG_STEP)}
    return symbols(result.model.basis.size) | regressors


def regimes(
    result: Result, value: str = "log_likelihood", most: int | None = None, folded: bool = False
) -> TextTable:
    """The regime table. `value` is the last column: "log_likelihood" (MLL) or "sse" (LSSE).

    If the `DETAILS` are `folded` away, its note says nothing of them.
    """
    sample, regimes = result.model.sample, result.estimates[:most]
    coefficients, digits = _symbols_of(result), _level_digits(result)
    bounds = sample.labels_at((0, *result.change_points, sample.n)[: len(regimes) + 1])

    exact, written = on_exact(result, most), date_writer(sample.labels)
    rows, marks = [], set()
    for count, regime in enumerate(regimes, 1):
        unseen = _why_no_level(result, regime)
        mark = "" if unseen or regime.mean_reliable else " ?"
        marks |= {mark, unseen}
        row = {"Regime": str(count), "From": written(bounds[count - 1])}
        row |= {"To": written(bounds[count]), "Steps": f"{regime.segment.length:,}"}
        for name, symbol in (coefficients | {"alpha": "Speed α"}).items():
            row[symbol] = _with_error(regime.coefficients[name], regime.errors[name])
        if result.settings.hedge == BY_REGIME:
            row["Hedge ratio"] = _with_error(regime.hedge, regime.hedge_error)
        row["Long-run mean"] = unseen or number(regime.long_run_mean, digits) + mark
        if sample.log:
            mean = number(sample.in_data_units(regime.long_run_mean), digits) + mark
            row["Before logs"] = NOTHING if unseen else mean
        half_life = NOTHING if unseen == _OUT_OF_SIGHT else half_life_of(result, regime.half_life)
        row["Half-life"] = OVERSHOOTS if regime.reversion == OVERSHOOTS else half_life
        by_regime = result.model.likelihood.noise.by_regime
        row["σ"] = number(regime.sigma if by_regime else regime.residual_sigma)
        row["Long-run variance"] = number(regime.long_run_variance)
        if exact:
            row |= {"Exact α": number(regime.exact_alpha), "Exact σ": number(regime.exact_sigma)}
        if value == "sse":
            row["SSE"] = number(regime.segment.sse, 4)
        else:
            row["logℓ"] = fixed(regime.log_likelihood)
        rows.append(row)

    note = "Each regime is pulled toward its mean μ / α at speed α; ± is one standard error."
    note += " σ is its own noise, for a year."
    if sample.regressors:
        note += " The mean includes the regressors, at their average in the regime."
    if sample.log:
        note += " Means and variances are in logs."
    if variance_is_at_one_sigma(result.model.likelihood):
        note += f" The long-run variance is at the series' one σ, {number(result.sigma)}."
    if exact and not folded:
        note += f" {exact}"
    if " ?" in marks:
        note += f" ? means that reversion is {_NOT_PROVEN}: {_WHY_NOT_PROVEN}"
    if _OUT_OF_SIGHT in marks:
        note += f" A mean is {_OUT_OF_SIGHT} if the series never came near it."
    if any(regime.reversion == OVERSHOOTS for regime in regimes):
        note += " No OU process fits where each step reaches or overshoots the level."
    note += _cut_note(len(rows), result.n_changes + 1)
    return TextTable(list(rows[0]), [list(row.values()) for row in rows], note)


def on_exact(result: Result, most: int | None = None) -> str:
    """What the exact α and σ are; "" if they add nothing to the paper's."""
    if result.model.likelihood.design.lags:
        return (
            "With lags, α alone does not set the half-life. The exact α and σ are those of a plain "
            "OU process with the same half-life and variance."
        )
    is_coarse = any(regime.is_coarse for regime in result.estimates[:most])
    return "The exact α and σ are free of the bias of Euler's steps." if is_coarse else ""


def _why_no_level(result: Result, regime: Estimates) -> str:
    """What stands in place of a long-run mean that would mislead; else ""."""
    if regime.reversion in (FLAT, DOES_NOT_REVERT):
        return regime.reversion
    return "" if level_is_seen(result.model, regime) else _OUT_OF_SIGHT


def change_points(result: Result, most: int | None = None) -> TextTable:
    dated = result.model.sample.dates is not None
    given = result.settings.change_points is not None
    labels, rows = result.model.sample.labels, []
    written = date_writer(labels)
    for count, profile in enumerate(result.profiles[:most], 1):
        pieces = profile.pieces(0.95)
        early, late = profile.open_ends(0.95)
        inside = sum(last - first + 1 for first, last in pieces)
        broken = f" in {len(pieces):,} pieces" if len(pieces) > 1 else ""
        its_set = [
            "open" if early else written(labels[pieces[0][0]]),
            "open" if late else written(labels[pieces[-1][1]]),
            f"{inside:,}{broken}",
        ]
        if profile.point in result.model.known:
            its_set = ["known to you", NOTHING, NOTHING]
        rows.append([str(count), written(labels[profile.point]), *its_set, fixed(profile.gain)])
    note = (
        "A set holds the dates that fit nearly as well, if the change is real and its neighbours "
        "stay put."
    )
    if given:
        note += " It need not hold a date that you gave."
    if any("open" in row for row in rows):
        note += " An open set runs to the end of the series."
    return TextTable(
        ["Change", "Date" if dated else "At", "95% set from", "To", "Observations", "Gain in logℓ"],
        rows,
        note + _cut_note(len(rows), result.n_changes),
    )


def parameters(result: Result, bias_corrected: bool = False, most: int | None = None) -> TextTable:
    intervals = parameter_intervals(result, 0.95, bias_corrected, most)
    by_key = dict(zip(intervals.index, intervals.to_numpy().tolist(), strict=True))
    coefficients = _symbols_of(result)
    digits = _level_digits(result)

    def cell(regime: int, name: str) -> str:
        values = by_key[regime, name]
        if math.isnan(values[0]):
            return NOTHING
        if name not in coefficients and not level_is_seen(result.model, result.estimates[regime]):
            return NOTHING if name == "half_life" else _OUT_OF_SIGHT
        estimate, lower, upper = (
            half_life_of(result, v)
            if name == "half_life"
            else number(v, 3 if name in coefficients else digits)
            for v in values
        )
        return f"{estimate} ({'unbounded' if math.isinf(values[1]) else f'{lower} to {upper}'})"

    searched = result.n_changes and result.settings.change_points is None
    dates = ", allowing for the doubt in its dates" if searched else ""
    names = [*coefficients, "long_run_mean", "half_life"]
    verdicts = (_VERDICTS.get(each.reversion, each.reversion) for each in result.estimates[:most])
    rows = [
        [str(regime + 1), *(cell(regime, name) for name in names), verdict]
        for regime, verdict in enumerate(verdicts)
    ]
    return TextTable(
        ["Regime", *coefficients.values(), "Long-run mean", "Half-life", "Reversion"],
        rows,
        f"95% intervals, from each regime's own noise{dates}. "
        + (
            "α is lowered by its estimated bias, and the rest refitted to it."
            if bias_corrected
            else "α is biased upward, the more so the shorter the regime."
        )
        + _cut_note(len(rows), result.n_changes + 1),
    )


def beside_optimum(result: Result) -> TextTable:
    """A fit that the user chose, the search's own, and their difference."""
    best = result.optimum
    log_likelihood, ic = scores_at(result, best.change_points)

    def row(name: str, fit: Result, *scores: float) -> list[str]:
        dates = ", ".join(map(date_writer(fit.model.sample.labels), fit.change_dates[:12]))
        if fit.n_changes > 12:
            dates += " …"
        return [name, str(fit.n_changes), *map(fixed, scores), dates or NOTHING]

    difference = [
        "Difference",
        fixed(result.n_changes - best.n_changes, 0, signed=True),
        fixed(result.log_likelihood - log_likelihood, signed=True),
        fixed(result.ic - ic, signed=True),
        "",
    ]
    return TextTable(
        ["Fit", "Changes", "logℓ", "IC", "Dates"],
        [
            row("Yours", result, result.log_likelihood, result.ic),
            row("Optimum", best, log_likelihood, ic),
            difference,
        ],
        "A lower IC is better.",
    )


def _with_error(value: float, error: float) -> str:
    return NOTHING if math.isnan(value) else f"{number(value)} ± {number(error, 2)}"


def _level_digits(result: Result) -> int:
    """Enough digits to tell the levels apart on data far from 0."""
    x = result.model.sample.x
    low, high = float(x.min()), float(x.max())
    return 3 + min(max(round(math.log10(max(abs(low), abs(high)) / (high - low))), 0), 10)


def _cut_note(shown: int, total: int) -> str:
    return (
        f" These are the first {shown:,} of {total:,}; an export has all." if shown < total else ""
    )
