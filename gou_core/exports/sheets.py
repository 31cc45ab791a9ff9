"""The tables that leave as CSV files or as sheets of a workbook."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from gou_core._version import __version__
from gou_core.changes import evidence, regimes, uncertainty
from gou_core.changes.coefficients import coefficient_table
from gou_core.changes.moves import moves
from gou_core.changes.result import Result
from gou_core.changes.words import wording
from gou_core.changes.words.caveats import caveats
from gou_core.changes.words.clauses import what_changed
from gou_core.data.labels import label_text
from gou_core.exports.answers import Answers, is_testable
from gou_core.exports.summary import scores
from gou_core.forecasting.futures import Futures


def _regimes(result: Result) -> pd.DataFrame:
    table = result.regimes
    table.insert(0, "regime", table.index + 1)
    return table


def _coefficients(result: Result) -> pd.DataFrame:
    table = coefficient_table(result).reset_index()
    return table.assign(regime=table["regime"] + 1)


def _change_points(result: Result) -> pd.DataFrame:
    table = uncertainty.date_intervals(result).drop(columns="dates")
    table["pieces"] = table["pieces"].map(len)
    table.insert(0, "change", table.index + 1)
    return table


def evidence_table(result: Result) -> pd.DataFrame:
    found, points = evidence.evidence(result), np.array(result.change_points, dtype=int)
    return pd.DataFrame(
        {
            "change_point": points,
            "date": result.model.sample.labels[points],
            "p_value": np.array([each.p_value for each in found], dtype=float),
            "firm": np.array([each.firm for each in found], dtype=bool),
            "what_changed": [what_changed(each.difference) for each in found],
            "kind": [each.difference.kind for each in found],
            "size": np.array([each.difference.size for each in found], dtype=float),
            "borderline": np.array([each.borderline for each in found], dtype=bool),
        }
    )


def spell_table(result: Result) -> pd.DataFrame:
    found, labels = evidence.spells(result), result.model.sample.labels
    starts, ends = labels[[each.start for each in found]], labels[[each.end for each in found]]
    ratios = np.array([each.ratio for each in found], dtype=float)
    return pd.DataFrame({"start": starts, "end": ends, "ratio": ratios})


def move_table(result: Result) -> pd.DataFrame:
    found, labels = moves(result), result.model.sample.labels
    ends = {end: labels[[getattr(each, end) for each in found]] for end in ("start", "end")}
    numbers = np.array([each[2:5] for each in found], dtype=float).reshape(-1, 3).T
    return pd.DataFrame(ends | dict(zip(("before", "after", "p_value"), numbers, strict=True)))


def shock_table(result: Result) -> pd.DataFrame:
    table = pd.DataFrame(evidence.shocks(result), columns=evidence.Shock._fields)
    table = table.astype({"position": int, "size": float, "kind": str})
    table.insert(1, "date", result.model.sample.labels[table["position"]])
    return table


def _criterion(result: Result) -> pd.DataFrame:
    dates = [
        "; ".join(map(label_text, result.model.sample.labels_at(p)))
        for p in result.partitions.values()
    ]
    return result.criterion.assign(dates=dates).reset_index()


def _series(result: Result) -> pd.DataFrame:
    table = regimes.observation_table(result.model, result.segments)
    table["regime"] += 1
    table.insert(0, "step" if result.model.sample.dates is None else "date", table.index)
    name = result.dataset.column or result.name
    name = f"{name} (value)" if name in table.columns.drop("value") else name
    return table.reset_index(drop=True).rename(columns={"value": name})


TABLES: dict[str, tuple[str, Callable[[Result], pd.DataFrame]]] = {
    "regimes": ("Regimes", _regimes),
    "change-points": ("Change points", _change_points),
    "criterion": ("IC curve", _criterion),
    "series": ("Series", _series),
    "coefficients": ("Coefficients", _coefficients),
}


def provenance(result: Result, source: str | None) -> list[tuple[str, str]]:
    """What someone needs in order to repeat the analysis."""
    source = source or result.dataset.source
    return [
        *([("Source", source)] if source else []),
        *wording.settings_rows(result),
        ("Fit", scores(result)),
        ("Dataset hash", f"sha256:{result.dataset.hash}"),
        ("Version", f"GOU Change Points {__version__}"),
    ]


def sheets(result: Result, source: str | None = None) -> dict[str, pd.DataFrame]:
    """What happened, the regimes and what comes next, in that order."""
    answers = Answers.of(result, is_testable(result))
    words = {"What happened": answers.happened, "Your dates": answers.your_dates}
    tables = {k: pd.DataFrame(v.rows, columns=v.header) for k, v in words.items() if v}
    tables |= {title: build(result) for title, build in TABLES.values()}
    if answers.futures:
        tables["What next"] = outlook_table(answers.futures)
    about = [
        *zip(("Verdict", "What holds up", "Now and next"), answers.verdict, strict=True),
        *(("What next", sentence) for sentence in answers.what_next),
        *(("Note", caveat.text) for caveat in caveats(result)),
        *provenance(result, source),
    ]
    return tables | {"About": pd.DataFrame(about, columns=["item", "value"])}


def outlook_table(futures: Futures) -> pd.DataFrame:
    is_dated = futures.learnt.sample.dates is not None
    return futures.ranges.rename_axis("date" if is_dated else "step").reset_index()
