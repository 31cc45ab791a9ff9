"""The tables that leave as CSV files or as sheets of a workbook."""

from collections.abc import Callable

import pandas as pd

from gou_core._version import __version__
from gou_core.model.labels import label_text
from gou_core.model.sample import dataset_hash
from gou_core.results import wording
from gou_core.results.result import Result
from gou_core.results.summary import scores


def _regimes(result: Result) -> pd.DataFrame:
    table = result.regimes
    table.insert(0, "regime", table.index + 1)
    return table


def _change_points(result: Result) -> pd.DataFrame:
    table = result.date_intervals().drop(columns="dates")
    table["pieces"] = table["pieces"].map(len)
    table.insert(0, "change", table.index + 1)
    return table


def _criterion(result: Result) -> pd.DataFrame:
    dates = ["; ".join(map(label_text, result._labels_at(p))) for p in result._curve.values()]
    return result.criterion.assign(dates=dates).reset_index()


def _series(result: Result) -> pd.DataFrame:
    table = result.to_frame()
    table["regime"] += 1
    time, name = (
        "step" if result._problem.sample.dates is None else "date",
        wording.series_name(result),
    )
    table.insert(0, time, table.index)
    taken = name in table.columns.drop("value")
    return table.reset_index(drop=True).rename(
        columns={"value": f"{name} (value)" if taken else name}
    )


TABLES: dict[str, tuple[str, Callable[[Result], pd.DataFrame]]] = {
    "regimes": ("Regimes", _regimes),
    "change-points": ("Change points", _change_points),
    "criterion": ("IC curve", _criterion),
    "series": ("Series", _series),
}


def provenance(result: Result, source: str | None) -> list[tuple[str, str]]:
    """What someone needs in order to repeat the analysis."""
    return [
        *([("Source", source)] if source else []),
        *wording.settings_rows(result),
        ("Fit", scores(result)),
        ("Dataset hash", f"sha256:{dataset_hash(result._problem.source)}"),
        ("Version", f"GOU Change Points {__version__}"),
    ]


def sheets(result: Result, source: str | None) -> dict[str, pd.DataFrame]:
    notes = [("Note", caveat.text) for caveat in wording.caveats(result)]
    about = [("Verdict", wording.verdict(result)), *notes, *provenance(result, source)]
    tables = {title: build(result) for title, build in TABLES.values()}
    return tables | {"About": pd.DataFrame(about, columns=["item", "value"])}
