"""A result's tables as text for reading: shared by the summary, the page, the report and LaTeX."""

import math
from dataclasses import dataclass

from gou_core.inference.parameters import REVERTS, TOO_SHORT, coefficient_names
from gou_core.model.labels import label_text
from gou_core.results.formatting import NOTHING, counted, fixed, half_life, number, printable
from gou_core.results.result import Result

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
    log, own_sigma = result._settings.log, result._likelihood.own_variance
    coefficients = symbols(result._settings.basis.size)
    digits = _level_digits(result)
    header = ["Regime", "From", "To", "Steps", *coefficients.values()]
    header[-1] = "Speed α"
    header += ["Long-run mean", *["As a price"] * log, "Half-life", "Long-run variance"]
    header += [*["σ"] * own_sigma, "SSE" if value == "sse" else "logℓ"]

    rows, doubtful = [], False
    for count, regime in enumerate(result.regimes[:most].to_dict("records"), 1):
        mark = " ?" * (regime["reversion"] == TOO_SHORT)
        doubtful |= bool(mark)
        has_mean = regime["reversion"] in (REVERTS, TOO_SHORT)
        rows.append(
            [
                str(count),
                label_text(regime["start"]),
                label_text(regime["end"]),
                f"{regime['length']:,}",
                *(_with_error(regime[name], regime[f"{name}_se"]) for name in coefficients),
                number(regime["long_run_mean"], digits) + mark if has_mean else regime["reversion"],
                *([number(regime["long_run_price"], digits) + mark] if log else []),
                half_life(regime["half_life"]),
                number(regime["long_run_variance"]),
                *[number(regime["sigma"])] * own_sigma,
                number(regime["sse"], 4) if value == "sse" else fixed(regime["log_likelihood"]),
            ]
        )
    note = "Each regime is pulled toward its mean μ / α at speed α; ± is one standard error."
    note += " Means and variances are in logs." * log
    if doubtful:
        note += " ? marks an unreliable mean: at so low a speed, the regime is too short to tell."
    return TextTable(header, rows, note + _cut_note(len(rows), result.n_changes + 1))


def change_points(result: Result, most: int | None = None) -> TextTable:
    dated = result._problem.sample.dates is not None
    given = result._settings.change_points is not None
    labels, rows = result._problem.sample.labels, []
    for count, profile in enumerate(result._profiles[:most], 1):
        pieces = profile.pieces(0.95)
        inside = sum(last - first + 1 for first, last in pieces)
        rows.append(
            [
                str(count),
                label_text(labels[profile.point]),
                label_text(labels[pieces[0][0]]),
                label_text(labels[pieces[-1][1]]),
                f"{inside:,}" + f" in {counted(len(pieces), 'piece')}" * (len(pieces) > 1),
                fixed(profile.gain),
            ]
        )
    return TextTable(
        ["Change", "Date" if dated else "At", "95% set from", "To", "Observations", "Gain in logℓ"],
        rows,
        "A set holds the dates that fit nearly as well, if the change is real and its neighbours "
        "stay put."
        + " It need not hold a date that you gave." * given
        + _cut_note(len(rows), result.n_changes),
    )


def parameters(result: Result, bias_corrected: bool = False, most: int | None = None) -> TextTable:
    intervals = result.parameter_intervals(0.95, bias_corrected)
    by_key = dict(zip(intervals.index, intervals.to_numpy().tolist(), strict=True))
    coefficients = symbols(result._settings.basis.size)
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
    best = result._optimum

    def row(name: str, fit: Result) -> list[str]:
        dates = ", ".join(map(label_text, fit.change_dates[:12])) + " …" * (fit.n_changes > 12)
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
    x = result._problem.sample.x
    low, high = float(x.min()), float(x.max())
    return 3 + min(max(round(math.log10(max(abs(low), abs(high)) / (high - low))), 0), 10)


def _cut_note(shown: int, total: int) -> str:
    return f" These are the first {shown:,} of {total:,}; an export has all." * (shown < total)
