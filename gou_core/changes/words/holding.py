"""Would it hold? The number of changes under other settings, and when each was first seen."""

from collections.abc import Mapping

import pandas as pd

from gou_core.arrays import Points
from gou_core.changes.event import KNOWN
from gou_core.changes.result import Result
from gou_core.inference.criteria import NAMES
from gou_core.present.dates import date_writer
from gou_core.present.text_table import TextTable

Cells = Mapping[tuple[int, str | float], Points]  # by h, and by the penalty or the test level

ON_THE_REPLAY = (
    "Each row of dots was fitted to the data up to its date alone. A column is a change that "
    "stayed, and its lowest dot shows when it was first seen."
)


def map_table(result: Result, cells: Cells) -> TextTable:
    lengths, rules = (list(dict.fromkeys(each)) for each in zip(*cells, strict=True))
    is_automatic, cap = result.settings.is_automatic, result.settings.cap
    names = [
        NAMES[each] if isinstance(each, str) else f"{each:.0%}" if is_automatic else f"φ = {each:g}"
        for each in rules
    ]
    rows = [[f"{h:,}", *(f"{len(cells[h, rule]):,}" for rule in rules)] for h in lengths]
    note = "The number of changes for each shortest regime h and "
    note += "test level." if is_automatic else "penalty, from lenient to strict."
    return TextTable(["h", *names], rows, note + (f" The cap is {cap}." if cap else ""))


def stability_table(result: Result, stability: pd.DataFrame) -> TextTable:
    written = date_writer(result.model.sample.labels)
    rows = []
    for point, date, first, kept, settings in stability.itertuples(index=False):
        if point in result.model.known:  # every fit was given it
            cells = [KNOWN.capitalize(), "", ""]
        elif pd.isna(first):
            cells = ["Never", "", f"{settings:.0%}"]
        else:
            cells = [written(first), f"{kept:.0%}", f"{settings:.0%}"]
        rows.append([written(date), *cells])
    return TextTable(["Change", "First seen", "Kept since", "Under other settings"], rows)
