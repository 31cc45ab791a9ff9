"""A screen and common changes in words, as tables, and as plain values."""

import math
from typing import Any

import pandas as pd

from gou_core.changes.words.clauses import up_or_down
from gou_core.comparing.common import CommonResult
from gou_core.data.collection import Collection
from gou_core.data.labels import label_text
from gou_core.exports.as_json import significance_as_dict
from gou_core.inference.criteria import CALIBRATED
from gou_core.phrases import counted, listed, printable
from gou_core.present.dates import DateWriter, date_writer
from gou_core.present.formatting import NOTHING, fixed, half_life, number
from gou_core.present.plain import plain, records
from gou_core.present.text_table import TextTable
from gou_core.present.verdict import Verdict

SCREEN_NOTE = (
    "q is the p-value, adjusted for the number of series. The level and half-life are those of the "
    "present regime: ? if the data do not prove that it reverts, and – if it shows no level. The "
    "distance from it is in sd. A lasting move is what the chart shows, and no proof of a change."
)
ALONE, ONLY_ALONE = "only alone", "it holds up alone, but not among so many series."

_MOST_NAMED = 5


def with_left_out(table: pd.DataFrame, collection: Collection) -> pd.DataFrame:
    """A screen's table, with a row for each column that is no series, and why, in `left_out`."""
    reasons, own = collection.left_out, table.astype({"reverts": object})
    longer = own.reindex(pd.Index([*table.index, *reasons], name=table.index.name))
    lists: dict[str, Any] = {
        name: [*table[name], *[()] * len(reasons)] for name in ("dates", "kinds")
    }
    column = pd.Series([reasons.get(name) for name in longer.index], longer.index, object)
    return longer.assign(left_out=column, **lists)


def left_out_lines(table: pd.DataFrame) -> list[str]:
    """A sentence for each reason why columns were left out."""
    reasons = table["left_out"].dropna()
    return [
        f"Left out {listed([repr(name) for name in each.index], _MOST_NAMED)}. {reason}"
        for reason, each in reasons.groupby(reasons, sort=False)
    ]


def screen_verdict(table: pd.DataFrame, level: float) -> Verdict:
    changed, failed = int((table["q_value"] <= level).sum()), int(table["error"].notna().sum())
    headline = f"{changed:,} of {table['changes'].count():,} series changed"
    sentence = f"Expect at most {100 * level:.3g}% of such findings to be false alarms."
    if not changed:
        sentence = "Noise alone could look like this."
    if failed:
        sentence += f" {failed:,} more could not be tested."
    return Verdict(headline, sentence)


def _if_it_reverts(text: str, row: pd.Series) -> str:
    return text if row["reverts"] or text == NOTHING else f"{text} ?"


def _move_text(row: pd.Series, written: DateWriter) -> str:
    size = up_or_down((row["move_before"], row["move_after"]))
    return f"{size}, {written(row['move_start'])} to {written(row['move_end'])}"


def holds_up_alone(table: pd.DataFrame) -> pd.Series:
    """Which series would count as changed if they were the only one tested."""
    level = table.attrs["level"]
    return (table["p_value"] <= level) & (table["q_value"] > level)


def screen_text(table: pd.DataFrame, collection: Collection) -> TextTable:
    alone = holds_up_alone(table)
    rows = [
        [
            str(name),
            NOTHING if pd.isna(row["changes"]) else str(row["changes"]),
            date_writer(collection.series[str(name)].index)(row["dates"][-1])
            if row["dates"]
            else (ALONE if alone[str(name)] else NOTHING),
            number(row["p_value"], 2),
            number(row["q_value"], 2),
            _if_it_reverts(half_life(row["half_life"]), row),
            _if_it_reverts(number(row["level_now"]), row),
            NOTHING if math.isnan(row["distance"]) else fixed(row["distance"], 1, signed=True),
            _move_text(row, date_writer(collection.series[str(name)].index))
            if pd.notna(row["move_before"])
            else NOTHING,
        ]
        for name, row in table.iterrows()
    ]
    header = [
        "Series",
        "Changes",
        "Last change",
        "p",
        "q",
        "Half-life",
        "Long-run level",
        "Distance (sd)",
        "Largest lasting move",
    ]
    notes = [SCREEN_NOTE, *[f"“{ALONE}”: {ONLY_ALONE}"] * int(alone.any()), *left_out_lines(table)]
    return TextTable(header, rows, "\n".join(map(printable, notes)))


def screen_sheet(table: pd.DataFrame) -> pd.DataFrame:
    """A screen's table for a spreadsheet, with each series' dates and kinds in one cell."""
    dates = ["; ".join(map(label_text, each)) for each in table["dates"]]
    kinds = ["; ".join(each) for each in table["kinds"]]
    table = table.assign(dates=dates, kinds=kinds)
    table.insert(list(table).index("half_life") + 1, "half_life_unit", "years")
    return table.reset_index().astype({"changes": object})


def screen_records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return records(table.astype(object).where(table.notna(), None))


def common_verdict(common: CommonResult) -> str:
    search = common.search
    of = "for the drift, " if common.noisy else ""
    is_tested = search.settings.penalty == CALIBRATED
    tested = f" ({of}{search.tested.significance().p_text})" if is_tested else ""
    found = counted(common.n_changes, "common change") if common.n_changes else "No common change"
    return (
        f"{found} among {len(search.parts):,} {'coupled ' if search.coupled else ''}series{tested}."
    )


def who_moved(common: CommonResult) -> TextTable:
    rows, written = [], date_writer(common.search.parts[0].dataset.series.index)
    for _, change in common.moved.groupby("change_point"):
        names = change[change["moved"]].sort_values("gain", ascending=False)["series"].tolist()
        who = listed(names, _MOST_NAMED) if names else "none clearly by itself"
        who += ", in volatility" * (change["change_point"].iloc[0] in common.noisy)
        rows.append([written(change["date"].iloc[0]), str(len(names)), who])
    return TextTable(["Date", "Series that moved", "Which"], rows)


def common_notes(common: CommonResult) -> list[str]:
    search, notes = common.search, []
    shared, settings = search.model.sample.labels, search.settings
    written = date_writer(shared)
    in_range = common.request.collection.within(settings.start, settings.end)
    if lost := in_range.label_count - len(shared):
        notes.append(
            f"The series share {counted(len(shared), 'date')}, from {written(shared[0])} to "
            f"{written(shared[-1])}. {lost:,} others were left out, as some series has no value "
            "there."
        )
    if settings.n_changes is None and common.n_changes == settings.cap != 0:
        notes.append(f"The search reached its cap of {settings.cap} changes, so there may be more.")
    return notes


def common_summary(common: CommonResult) -> str:
    lines = [common_verdict(common), *(f"Note: {note}" for note in common_notes(common))]
    lines += [f"{date}: {who}." for date, _, who in who_moved(common).rows]
    return "\n".join(map(printable, lines))


def common_as_dict(common: CommonResult) -> dict[str, Any]:
    search = common.search
    answer = {
        "series": list(common.results),
        "coupled": search.coupled,
        "observations": search.model.n + 1,
        "min_length": search.searcher.min_length,
        "penalty": search.penalty,
        "m": common.n_changes,
        "change_points": list(common.change_points),
        "dates": plain(common.change_dates),
        "moved": records(common.moved),
        "notes": common_notes(common),
    }
    if search.settings.penalty == CALIBRATED:
        answer["significance"] = significance_as_dict(search.tested.significance())
    return answer
