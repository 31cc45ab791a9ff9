"""A study in words and text tables."""

import math
from itertools import pairwise
from typing import Any

import pandas as pd

from gou_core.changes.inference.volatility import CLEAR_RATIO
from gou_core.changes.words.tables import symbols
from gou_core.formats.links import as_query
from gou_core.inference.criteria import penalty_name
from gou_core.model.scenarios import shortest_share
from gou_core.phrases import counted, listed
from gou_core.present.formatting import NOTHING, fixed
from gou_core.present.text_table import TextTable
from gou_core.settings.analysis import noise_model
from gou_core.studies import published
from gou_core.studies.links import DEFAULTS, plan_fields
from gou_core.studies.outcome import Outcome
from gou_core.studies.plan import Plan

_NOISES = {"garch": "GARCH noise", "jumps": "jumps", "quotes": "quote noise"}


def describe(plan: Plan) -> str:
    return (
        f"{_name(plan)}: {plan.runs:,} runs at "
        f"T = {listed([f'{t:.4g}' for t in plan.durations])}, h = {plan.min_share:.3g} n, "
        f"{penalty_name(plan.settings.penalty)}, seed {plan.settings.seed}."
    )


def _name(plan: Plan) -> str:
    name = f"The paper's Case {plan.paper_case}" if plan.paper_case else "A scenario"
    noise = plan.scenario.noise
    noisy = "" if noise == "normal" else f" and {_NOISES[noise]}"
    return f"{name} with {counted(plan.changes, 'change')}{noisy}"


def obstacles(plan: Plan) -> list[str]:
    """Settings under which the search cannot find the truth."""
    found, cap = [], plan.settings.reach
    if cap < plan.changes:
        found.append(f"SNS is never right, since m_max = {cap} is below the true number. Raise it.")
    shortest = shortest_share(plan.scenario)
    if shortest < plan.min_share - 1e-9:
        found.append(
            f"The shortest true regime, {shortest:.3g} n, is shorter than h, so no search can "
            "place both its ends. Lower h."
        )
    pairs = pairwise(regime.sigma for regime in plan.scenario.regimes)
    is_other = any(max(pair) > CLEAR_RATIO * min(pair) for pair in pairs)
    if is_other and not noise_model(plan.settings).by_regime:
        found.append(
            "σ differs between the regimes, and SNS and PELT seek changes of drift alone. The "
            "automatic model seeks both, and so does one σ for each regime."
        )
    return found


def export_table(outcome: Outcome, name: str) -> pd.DataFrame:
    """A table for a file. Its last columns say which study it is from."""
    plan, counts = outcome.plan, outcome.right_m.add_prefix("right_m_").reset_index()
    table = outcome.runs if name == "runs" else outcome.parameters.reset_index()
    if name == "summary":
        table = pd.merge(outcome.fractions.reset_index(), counts) if plan.changes else counts
    about: dict[str, Any] = {
        "scenario": _name(plan),
        "runs": plan.runs,
        "seed": plan.settings.seed,
        "h_share": plan.min_share,
        "penalty": penalty_name(plan.settings.penalty),
        "max_changes": plan.settings.max_changes,
        "link": f"study?{as_query(plan_fields(plan), DEFAULTS)}",
    }
    return table.assign(**about)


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
    if len(sources) > 1:
        header += ["Paper: mean", "Paper: range", "Paper: MSE"]
    return TextTable(header, rows, "The changes as shares of the time, when the true m is given.")


def right_m_table(outcome: Outcome) -> TextTable:
    table = outcome.right_m.dropna(axis="columns", how="all")
    titles = {
        "sns": "SNS",
        "pelt": "PELT",
        "auto": "Automatic",
        "paper_sns": "Paper, by SIC: SNS",
        "paper_pelt": "Paper, by SIC: PELT",
    }
    rows = [
        [f"{duration:.4g}", *(NOTHING if math.isnan(share) else f"{share:.1%}" for share in shares)]
        for duration, *shares in table.itertuples()
    ]
    note = f"The share of runs that found the true number of changes, {outcome.plan.changes}."
    return TextTable(["T", *(titles[name] for name in table.columns)], rows, note)


def parameter_table(outcome: Outcome, duration: float) -> TextTable:
    written = symbols(outcome.plan.scenario.basis.size)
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
