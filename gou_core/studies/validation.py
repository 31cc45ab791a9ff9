"""The paper's numerical section, run again and set beside its figures, as Markdown."""

from itertools import product

import pandas as pd

from gou_core import progress
from gou_core.changes.running import run
from gou_core.data.dataset import Dataset
from gou_core.data.labels import label_text
from gou_core.model.scenarios import paper_case
from gou_core.present.formatting import fixed, number
from gou_core.present.text_table import TextTable
from gou_core.settings.analysis import Settings
from gou_core.studies import published
from gou_core.studies.outcome import Outcome
from gou_core.studies.plan import Plan
from gou_core.studies.runs import simulate_all
from gou_core.studies.words import fraction_table, right_m_table


def simulations_markdown(runs: int, seed: int, workers: int | None = None) -> str:
    studies: dict[str, Outcome] = {}
    for index, (case, changes) in enumerate(product((1, 2), (2, 3))):
        with progress.stage(index / 4, (index + 1) / 4):
            plan = Plan.of(paper_case(case, changes), runs, published.DURATIONS, seed=seed)
            studies[f"Case {case}, {changes} changes"] = Outcome(plan, simulate_all(plan, workers))
    parts = ["### Agreement", _agreement(studies).as_markdown()]
    for title, study in studies.items():
        tables = (fraction_table(study), right_m_table(study))
        parts += [f"### {title}", *(table.as_markdown() for table in tables)]
    return "\n\n".join(parts)


def brent_markdown(prices: pd.Series, runs: int, seed: int, workers: int | None = None) -> str:
    dataset, settings = Dataset(prices), published.BRENT_SETTINGS
    best = run(dataset, Settings.of(**settings))
    none, two = best.at(0), best.at(2)
    theirs = run(dataset, Settings.of(**settings, change_points=published.BRENT_DATES))
    # The paper keeps the whole series' σ for the shorter one.
    shorter = settings | {"end": published.BRENT_DATES[0], "sigma": best.sigma}
    early = run(dataset, Settings.of(**shorter))
    plan = Plan.like(early.at(0), runs, seed=seed)
    study = Outcome(plan, simulate_all(plan, workers))
    regime = none.regimes.iloc[0]
    rows = [
        ["Observations", "5,735", f"{len(best.series):,}"],
        ["σ", "0.328", number(best.sigma)],
        [
            "No change: μ, α",
            "0.48, 0.12",
            f"{number(regime['mu'], 2)}, {number(regime['alpha'], 2)}",
        ],
        ["No change: logℓ, IC", "1.02, 15.27", f"{fixed(none.log_likelihood)}, {fixed(none.ic)}"],
        [
            "At the published dates: logℓ, IC",
            "26.81, −1.69",
            f"{fixed(theirs.log_likelihood)}, {fixed(theirs.ic)}",
        ],
        [
            "Best two change points",
            ", ".join(published.BRENT_DATES),
            ", ".join(map(label_text, two.change_dates)),
        ],
        ["Their logℓ", "26.81", fixed(two.log_likelihood)],
        ["Changes that SIC chooses", "2", str(best.n_changes)],
        ["Up to 2008-09-25: changes that SIC chooses", "0", str(early.n_changes)],
        [
            "Up to 2008-09-25: best single change",
            "1999-02-15",
            label_text(early.at(1).change_dates[0]),
        ],
        [
            "Up to 2008-09-25: runs of the no-change fit that find none",
            "86.2%",
            f"{study.right_m['pelt'].iloc[0]:.1%}",
        ],
    ]
    return "### Brent futures\n\n" + TextTable(["", "Paper", "Here"], rows).as_markdown()


def _agreement(studies: dict[str, Outcome]) -> TextTable:
    rows = []
    for title, study in studies.items():
        fractions = study.fractions
        gaps = pd.concat(
            [(fractions[end] - fractions[f"paper_{end}"]).abs() for end in ("lower", "upper")]
        )
        widest = gaps.groupby("duration").max()
        rarest = study.right_m[["sns", "pelt"]].min(axis="columns")
        rows.append([title, *(f"{widest[t]:.3f}; {rarest[t]:.1%}" for t in (5.0, 10.0, 20.0))])
    return TextTable(
        ["Scenario", "T = 5", "T = 10", "T = 20"],
        rows,
        "Each cell: the largest gap between an end of our 95% ranges and the paper's; the share of "
        "runs with the right m, for the worse of SNS and PELT.",
    )
