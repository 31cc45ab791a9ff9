"""The runs of a study, summed up, with the paper's figures beside them where it has any."""

import math

import numpy as np
import pandas as pd

from gou_core.inference.parameters import coefficient_names
from gou_core.results.formatting import NOTHING, fixed
from gou_core.results.tables import TextTable, symbols
from gou_core.study import published
from gou_core.study.plan import Plan
from gou_core.study.runs import Record, standardised_column


class Outcome:
    def __init__(self, plan: Plan, records: list[Record]) -> None:
        self._plan = plan
        self._runs = pd.DataFrame(records)

    @property
    def runs(self) -> pd.DataFrame:
        """A row a run: the m that SNS and PELT found and, given the true m, each change fraction
        (s_j) and each standardised estimate (z_...)."""
        return self._runs.copy(deep=False)

    @property
    def fractions(self) -> pd.DataFrame:
        """By (duration, change): true, mean, the 95% range (lower, upper) and mse."""
        plan, rows = self._plan, []
        for duration in plan.durations:
            theirs = published.fractions(plan.paper_case or 0, plan.changes, duration)
            for change, true in enumerate(plan.scenario.fractions, 1):
                found = self._column(duration, f"s_{change}")
                lower, upper = np.quantile(found, [0.025, 0.975])
                ours = (found.mean(), lower, upper, np.mean((found - true) ** 2))
                paper = theirs[change - 1] if theirs else (math.nan,) * 4
                rows.append((duration, change, true, *ours, *paper))
        measures = published.Fraction._fields
        columns = ["duration", "change", "true", *measures, *(f"paper_{m}" for m in measures)]
        return self._finished(pd.DataFrame(rows, columns=columns), ["duration", "change"])

    @property
    def right_m(self) -> pd.DataFrame:
        """By duration: the share of runs in which sns and pelt found the true number of changes."""
        plan, rows = self._plan, []
        for duration in plan.durations:
            ours = (np.mean(self._column(duration, m) == plan.changes) for m in ("m_sns", "m_pelt"))
            paper = published.right_m(plan.paper_case or 0, plan.changes, duration)
            rows.append((duration, *ours, *(paper or (math.nan,) * 2)))
        columns = ["duration", "sns", "pelt", "paper_sns", "paper_pelt"]
        return self._finished(pd.DataFrame(rows, columns=columns), ["duration"])

    @property
    def parameters(self) -> pd.DataFrame:
        """By (duration, regime, parameter): mean and sd of (estimate − truth) / standard error,
        and the share within ±1.96. The normal limit has 0, 1 and 0.95."""
        plan, rows = self._plan, []
        for duration in plan.durations:
            for regime in range(1, plan.changes + 2):
                for name in coefficient_names(plan.scenario.basis.size):
                    z = pd.Series(self._column(duration, standardised_column(name, regime)))
                    rows.append(
                        (duration, regime, name, z.mean(), z.std(), (z.abs() <= 1.96).mean())
                    )
        keys = ["duration", "regime", "parameter"]
        return pd.DataFrame(rows, columns=[*keys, "mean", "sd", "coverage"]).set_index(keys)

    def _column(self, duration: float, name: str) -> np.ndarray:
        return self._runs.loc[self._runs["duration"] == duration, name].to_numpy(dtype=float)

    def _finished(self, table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
        if self._plan.paper_case is None:
            table = table.drop(columns=table.filter(like="paper_").columns)
        return table.set_index(keys)


def fraction_table(outcome: Outcome) -> TextTable:
    table = outcome.fractions.reset_index()
    sources = (
        ["", "paper_"] if "paper_mean" in table and table["paper_mean"].notna().any() else [""]
    )
    rows = []
    for row in table.to_dict("records"):
        cells = [f"{row['duration']:.4g}", str(row["change"]), f"{row['true']:.3f}"]
        for source in sources:
            mean, lower, upper, mse = (row[source + name] for name in published.Fraction._fields)
            written = [f"{mean:.3f}", f"{lower:.3f} to {upper:.3f}", f"{mse:.1e}"]
            cells += [NOTHING] * 3 if math.isnan(mean) else written
        rows.append(cells)
    header = ["T", "Change", "True", "Mean", "95% range", "MSE"]
    header += ["Paper: mean", "Paper: range", "Paper: MSE"] * (len(sources) - 1)
    return TextTable(header, rows, "The changes as shares of the time, when the true m is given.")


def right_m_table(outcome: Outcome) -> TextTable:
    table = outcome.right_m.dropna(axis="columns", how="all")
    titles = {"sns": "SNS", "pelt": "PELT", "paper_sns": "Paper: SNS", "paper_pelt": "Paper: PELT"}
    rows = [
        [f"{duration:.4g}", *(NOTHING if math.isnan(share) else f"{share:.1%}" for share in shares)]
        for duration, *shares in table.itertuples()
    ]
    note = f"The share of runs that found the true number of changes, {outcome._plan.changes}."
    return TextTable(["T", *(titles[name] for name in table.columns)], rows, note)


def parameter_table(outcome: Outcome, duration: float) -> TextTable:
    written = symbols(outcome._plan.scenario.basis.size)
    rows = [
        [str(regime), written[name], fixed(mean), fixed(sd), f"{coverage:.1%}"]
        for (at, regime, name), mean, sd, coverage in outcome.parameters.itertuples()
        if at == duration
    ]
    return TextTable(
        ["Regime", "Parameter", "Mean", "SD", "Within ±1.96"],
        rows,
        f"(Estimate − truth) / standard error at T = {duration:.4g}. "
        "The normal limit has 0, 1 and 95%.",
    )
