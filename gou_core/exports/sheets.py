"""The tables that leave as CSV files or as sheets of a workbook."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from gou_core._version import __version__
from gou_core.changes import passing, regimes, uncertainty
from gou_core.changes.coefficients import coefficient_table
from gou_core.changes.event import NOT_PROVEN, Event
from gou_core.changes.result import Result
from gou_core.changes.surveying import events_of, moves_of
from gou_core.changes.words import happenings, wording
from gou_core.changes.words.caveats import caveats
from gou_core.changes.words.clauses import what_changed
from gou_core.data.labels import label_text
from gou_core.exports.answers import Answers
from gou_core.exports.summary import scores
from gou_core.forecasting.futures import Futures
from gou_core.forecasting.record import IN_BRIEF, Record
from gou_core.forecasting.words import on_record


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


def _table_of(result: Result, events: Sequence[Event]) -> pd.DataFrame:
    labels = result.model.sample.labels
    numbers = np.array([(*each.values, each.p_value) for each in events], float).reshape(-1, 3)
    return pd.DataFrame(
        {
            "start": labels[[each.point for each in events]],
            "end": labels[[each.end for each in events]],
            "kind": pd.Series([each.kind for each in events], dtype=str),
            "before": numbers[:, 0],
            "after": numbers[:, 1],
            "status": pd.Series([each.status for each in events], dtype=str),
            "p_value": numbers[:, 2],
            "in_fit": np.array([each.in_fit for each in events], bool),
        }
    )


def event_table(result: Result) -> pd.DataFrame:
    return _table_of(result, sorted(events_of(result).events, key=lambda each: each.point))


def evidence_table(result: Result) -> pd.DataFrame:
    rows, level = events_of(result).in_fit, result.settings.level
    table = _table_of(result, rows)
    return pd.DataFrame(
        {
            "change_point": np.array(result.change_points, dtype=int),
            "date": table["start"],
            "p_value": table["p_value"],
            "firm": table["status"] != NOT_PROVEN,
            "what_changed": [what_changed(each) for each in rows],
            "kind": table["kind"],
            "size": table["after"] - table["before"],
            "borderline": np.array([each.is_borderline(level) for each in rows], dtype=bool),
        }
    )


def spell_table(result: Result) -> pd.DataFrame:
    table = _table_of(result, sorted(events_of(result).spells))
    return table[["start", "end"]].assign(ratio=table["after"] / table["before"])


def move_table(result: Result) -> pd.DataFrame:
    return _table_of(result, moves_of(result))[["start", "end", "before", "after", "p_value"]]


def shock_table(result: Result) -> pd.DataFrame:
    table = pd.DataFrame(passing.shocks(result), columns=passing.Shock._fields)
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
    answers = Answers.of(result)
    listed = happenings.as_tables(result, answers.survey, None).items()
    rows = [[*row, title] for title, table in listed for row in table.rows]
    tables = {happenings.IN_FIT: pd.DataFrame(rows, columns=[*happenings.HEADER, "Listed under"])}
    if dates := answers.your_dates:
        tables["Your dates"] = pd.DataFrame(dates.rows, columns=dates.header)
    tables |= {title: build(result) for title, build in TABLES.values()}
    what_next = answers.what_next
    if futures := answers.futures:
        record = Record.of(futures.learnt, futures.steps, IN_BRIEF)
        tables |= {"What next": outlook_table(futures), "Record": record.forecasts}
        what_next = [*what_next, on_record(futures, record)]
    about = [
        *zip(("Verdict", "What holds up", "Now and next"), answers.verdict, strict=True),
        *(("What next", sentence) for sentence in what_next),
        *(("Note", caveat.text) for caveat in caveats(result)),
        *provenance(result, source),
    ]
    return tables | {"About": pd.DataFrame(about, columns=["item", "value"])}


def outlook_table(futures: Futures) -> pd.DataFrame:
    is_dated = futures.learnt.sample.dates is not None
    return futures.ranges.rename_axis("date" if is_dated else "step").reset_index()
