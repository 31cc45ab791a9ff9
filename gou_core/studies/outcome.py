"""The runs of a study, summed up, with the paper's figures beside them where it has any."""

import math

import numpy as np
import pandas as pd

from gou_core.model.columns import coefficient_names
from gou_core.studies import published
from gou_core.studies.plan import Plan
from gou_core.studies.runs import RunRow, standardised_column


class Outcome:
    def __init__(self, plan: Plan, records: list[RunRow]) -> None:
        self.plan = plan
        self._runs = pd.DataFrame(records)

    @property
    def runs(self) -> pd.DataFrame:
        """A row a run: the m that SNS and PELT found and, given the true m, each change fraction
        (s_j) and each standardised estimate (z_...)."""
        return self._runs.copy(deep=False)

    @property
    def fractions(self) -> pd.DataFrame:
        """By (duration, change): true, mean, the 95% range (lower, upper) and mse."""
        plan, rows = self.plan, []
        for duration in plan.durations:
            theirs = published.fractions(plan.paper_case or 0, plan.changes, duration)
            for change, true in enumerate(plan.scenario.fractions, 1):
                found = column_at(self, duration, f"s_{change}")
                lower, upper = np.quantile(found, [0.025, 0.975])
                ours = (found.mean(), lower, upper, np.mean((found - true) ** 2))
                paper = theirs[change - 1] if theirs else (math.nan,) * 4
                rows.append((duration, change, true, *ours, *paper))
        measures = published.Fraction._fields
        columns = ["duration", "change", "true", *measures, *(f"paper_{m}" for m in measures)]
        return self._finished(pd.DataFrame(rows, columns=columns), ["duration", "change"])

    @property
    def right_m(self) -> pd.DataFrame:
        """By duration: the share of runs in which sns and pelt found the true number of changes.

        If the automatic model ran too, its share is `auto`.
        """
        searches = ["sns", "pelt", "auto"] if self.plan.automatic else ["sns", "pelt"]
        plan, rows = self.plan, []
        for duration in plan.durations:
            ours = (np.mean(column_at(self, duration, f"m_{s}") == plan.changes) for s in searches)
            paper = published.right_m(plan.paper_case or 0, plan.changes, duration)
            rows.append((duration, *ours, *(paper or (math.nan,) * 2)))
        columns = ["duration", *searches, "paper_sns", "paper_pelt"]
        return self._finished(pd.DataFrame(rows, columns=columns), ["duration"])

    @property
    def parameters(self) -> pd.DataFrame:
        """By (duration, regime, parameter): mean and sd of (estimate − truth) / standard error,
        and the share within ±1.96. The normal limit has 0, 1 and 0.95."""
        plan, rows = self.plan, []
        for duration in plan.durations:
            for regime in range(1, plan.changes + 2):
                for name in coefficient_names(plan.scenario.basis.size):
                    z = pd.Series(column_at(self, duration, standardised_column(name, regime)))
                    rows.append(
                        (duration, regime, name, z.mean(), z.std(), (z.abs() <= 1.96).mean())
                    )
        keys = ["duration", "regime", "parameter"]
        return pd.DataFrame(rows, columns=[*keys, "mean", "sd", "coverage"]).set_index(keys)

    def _finished(self, table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
        if self.plan.paper_case is None:
            table = table.drop(columns=table.filter(like="paper_").columns)
        return table.set_index(keys)


def column_at(outcome: Outcome, duration: float, name: str) -> np.ndarray:
    runs = outcome.runs
    return runs.loc[runs["duration"] == duration, name].to_numpy(dtype=float)
