"""A result's tables as text for reading: shared by the summary, the page, the report and LaTeX."""

import math
from dataclasses import dataclass

from gou_core.analyses.detect.result import Result
from gou_core.analyses.detect.uncertainty import parameter_intervals
from gou_core.data.labels import label_text
from gou_core.inference.parameters import REVERTS, TOO_SHORT
from gou_core.model.design import coefficient_names
from gou_core.present.formatting import NOTHING, counted, fixed, half_life, number, printable

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@dataclass(frozen=True)
class TextTable:
    header: list[str]
    rows: list[list[str]]
    note: str = ""

    def as_text(self) -> str:
        lines = [self.header, *self.rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        aligned = (printable("  ".join(map(str.rjust, line, widths))) for line in lines)
        return "\n".join([*aligned, self.note]).rstrip()

    def as_markdown(self) -> str:
        lines = [self.header, ["---"] * len(self.header), *self.rows]
        return "\n".join([*(f"| {' | '.join(line)} |" for line in lines), "", self.note]).rstrip()


def symbols(size: int) -> dict[str, str]:
    """How each coefficient is written, by its column name."""
    mus = [f"μ{k}".translate(_SUBSCRIPTS) for k in range(1, size + 1)] if size > 1 else ["μ"]
    return dict(zip(coefficient_names(size), [*mus, "α"], strict=True))


def regimes(result: Result, value: str = "log_likelihood", most: int | None = None) -> TextTable:
    """`value` is the last column: "log_likelihood" (MLL) or "sse" (LSSE)."""
    sample, regimes = result.model.sample, result.estimates[:most]
    coefficients, digits = symbols(result.settings.basis.size), _level_digits(result)
    bounds = sample.labels_at((0, *result.change_points, sample.n)[: len(regimes) + 1])

    rows = []
    for count, regime in enumerate(regimes, 1):
        mark = " ?" if regime.reversion == TOO_SHORT else ""
        row = {"Regime": str(count), "From": label_text(bounds[count - 1])}
        row |= {"To": label_text(bounds[count]), "Steps": f"{regime.segment.length:,}"}
        for name, symbol in (coefficients | {"alpha": "Speed α"}).items():
            row[symbol] = _with_error(regime.coefficients[name], regime.errors[name])
        mean = number(regime.long_run_mean, digits) + mark
        row["Long-run mean"] = (
            mean if regime.reversion in (REVERTS, TOO_SHORT) else regime.reversion
        )
        if sample.log:
            row["As a price"] = number(sample.in_data_units(regime.long_run_mean), digits) + mark
        row["Half-life"] = half_life(regime.half_life)
        row["Long-run variance"] = number(regime.long_run_variance)
        if "sigma" in result.model.likelihood.noise.parameters:
            row["σ"] = number(regime.sigma)
        if value == "sse":
            row["SSE"] = number(regime.segment.sse, 4)
        else:
            row["logℓ"] = fixed(regime.log_likelihood)
        rows.append(row)

    note = "Each regime is pulled toward its mean μ / α at speed α; ± is one standard error."
    if sample.log:
        note += " Means and variances are in logs."
    if any(regime.reversion == TOO_SHORT for regime in regimes):
        note += " ? marks an unreliable mean: at so low a speed, the regime is too short to tell."
    note += _cut_note(len(rows), result.n_changes + 1)
    return TextTable(list(rows[0]), [list(row.values()) for row in rows], note)


def change_points(result: Result, most: int | None = None) -> TextTable:
    dated = result.model.sample.dates is not None
    given = result.settings.change_points is not None
    labels, rows = result.model.sample.labels, []
    for count, profile in enumerate(result.profiles[:most], 1):
        pieces = profile.pieces(0.95)
        inside = sum(last - first + 1 for first, last in pieces)
        rows.append(
            [
                str(count),
                label_text(labels[profile.point]),
                label_text(labels[pieces[0][0]]),
                label_text(labels[pieces[-1][1]]),
                f"{inside:,} in {counted(len(pieces), 'piece')}"
                if len(pieces) > 1
                else f"{inside:,}",
                fixed(profile.gain),
            ]
        )
    return TextTable(
        ["Change", "Date" if dated else "At", "95% set from", "To", "Observations", "Gain in logℓ"],
        rows,
        "A set holds the dates that fit nearly as well, if the change is real and its neighbours "
        "stay put."
        + (" It need not hold a date that you gave." if given else "")
        + _cut_note(len(rows), result.n_changes),
    )


def parameters(result: Result, bias_corrected: bool = False, most: int | None = None) -> TextTable:
    intervals = parameter_intervals(result, 0.95, bias_corrected)
    by_key = dict(zip(intervals.index, intervals.to_numpy().tolist(), strict=True))
    coefficients = symbols(result.settings.basis.size)
    digits = _level_digits(result)

    def cell(regime: int, name: str) -> str:
        values = by_key[regime, name]
        if math.isnan(values[0]):
            return NOTHING
        estimate, lower, upper = (
            half_life(v)
            if name == "half_life"
            else number(v, 3 if name in coefficients else digits)
            for v in values
        )
        return f"{estimate} ({'unbounded' if math.isinf(values[1]) else f'{lower} to {upper}'})"

    names = [*coefficients, "long_run_mean", "half_life"]
    rows = [
        [str(regime + 1), *(cell(regime, name) for name in names), verdict]
        for regime, verdict in enumerate(result.regimes["reversion"][:most])
    ]
    return TextTable(
        ["Regime", *coefficients.values(), "Long-run mean", "Half-life", "Reversion"],
        rows,
        "95% intervals, taking the dates as known. "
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

    def row(name: str, fit: Result) -> list[str]:
        dates = ", ".join(map(label_text, fit.change_dates[:12]))
        if fit.n_changes > 12:
            dates += " …"
        return [
            name,
            str(fit.n_changes),
            fixed(fit.log_likelihood),
            fixed(fit.ic),
            dates or NOTHING,
        ]

    difference = [
        "Difference",
        fixed(result.n_changes - best.n_changes, 0, signed=True),
        fixed(result.log_likelihood - best.log_likelihood, signed=True),
        fixed(result.ic - best.ic, signed=True),
        "",
    ]
    return TextTable(
        ["Fit", "Changes", "logℓ", "IC", "Dates"],
        [row("Yours", result), row("Optimum", best), difference],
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
