"""HTML tables, often saved under the name .xls, to grids."""

import io
import re
from collections import defaultdict

import pandas as pd

from gou_core.errors import InputError
from gou_core.io.cells.grid import Grid, without_marks
from gou_core.io.containers.workbooks import Sheet
from gou_core.io.limits import NODE_CELLS, ReadLimits

_OPENING = re.compile(
    r"\s*<(?:!doctype|!--|html|head|body|meta|style|table|div|h\d|p>|title)", re.I
)
_SPAN = re.compile(r"""span\s*=\s*["']?(\d{1,9})""", re.I)
_FOOTNOTE = re.compile(r"<sup\b[^<]*</sup>", re.I)  # which would add a digit to its number
_HEADING = re.compile(r"(</?t)(?:h|(head|foot))\b", re.I)
_MOST_TABLES = 200


def is_markup(text: str) -> bool:
    return bool(_OPENING.match(text) or re.search(r"<table[^<]*<(?:tr|thead)", text[:4096], re.I))


def read_markup(text: str, limits: ReadLimits) -> list[Sheet]:
    spans = sum(int(each[1]) for each in _SPAN.finditer(text))
    limits.check_cells(NODE_CELLS * (text.count("<") - text.count("</") + spans))
    limits.check_rows(len(re.findall(r"<(?:tr|table)\b", text, re.I)))
    if text.lower().rfind("<table") > max(text.lower().rfind(end) for end in ("</table", "</html")):
        raise InputError("The file is cut off in the middle of its table. Download it again.")
    # With no headings pandas leaves every row as it is, for the reader to find the header.
    text = _HEADING.sub(lambda tag: tag[1] + ("body" if tag[2] else "d"), _FOOTNOTE.sub("", text))
    try:
        tables = pd.read_html(
            io.StringIO(text),
            flavor="lxml",
            converters=defaultdict(lambda: str),
            thousands=None,  # type: ignore[arg-type]
            keep_default_na=False,
        )
    except (ValueError, SyntaxError) as error:
        raise InputError(
            "The file is a web page with no table, perhaps a login or error page saved in place "
            "of the data. Download the data as CSV or xlsx."
        ) from error
    return [
        Sheet(f"Table {number}", Grid.from_rows(table.map(without_marks).to_numpy().tolist()))
        for number, table in enumerate(tables[:_MOST_TABLES], start=1)
    ]
