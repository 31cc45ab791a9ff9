"""HTML tables and Excel 2003 XML, both often saved under the name .xls, to grids."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from gou_core.errors import InputError
from gou_core.io.cells.grid import TYPED, Grid, without_marks
from gou_core.io.containers.workbooks import Sheet
from gou_core.io.limits import NODE_CELLS, ReadLimits

_OPENING = re.compile(
    r"\s*<(?:!doctype|!--|\?xml|html|head|body|meta|style|table|div|workbook|h\d|p>|title)", re.I
)
_WIDEST_SPAN = 64
_WIDEST_ROW = 16_384
_MOST_TABLES = 200


def is_markup(text: str) -> bool:
    return bool(_OPENING.match(text) or re.search(r"<table[^<]*<(?:tr|thead)", text[:4096], re.I))


def read_markup(text: str, limits: ReadLimits) -> list[Sheet]:
    limits.check_cells(NODE_CELLS * (text.count("<") - text.count("</")))
    limits.check_rows(len(re.findall(r"<(?:tr|(?:ss:)?row|table)\b", text, re.I)))
    parser = _TableParser(limits)
    try:
        parser.feed(text)
        parser.close()
    except InputError:
        raise
    except (AssertionError, ValueError) as error:  # how html.parser rejects a broken declaration
        raise InputError("The web page is damaged. Download it again.") from error
    tables = [table for table in parser.tables if table.rows][:_MOST_TABLES]
    if not tables:
        raise InputError(
            "The file is a web page or XML with no table, perhaps a login or error page saved "
            "in place of the data. Download the data as CSV or xlsx."
        )
    if parser.open and not re.search(r"</(?:body|html)>", text[-4096:], re.I):
        raise InputError("The file is cut off in the middle of its table. Download it again.")
    return [
        Sheet(table.name or f"Table {number}", Grid.from_rows(table.rows))
        for number, table in enumerate(tables, start=1)
    ]


@dataclass
class _MarkupTable:
    name: str
    rows: list[list[str]] = field(default_factory=list)
    cell: list[str] | None = None
    prefix: str = ""
    span: tuple[int, int] = (1, 1)
    hanging: dict[int, tuple[int, str]] = field(default_factory=dict)  # column: last row, text

    def open_cell(self, attributes: dict[str, str | None]) -> list[str]:
        """Start a cell, and return the fillers that a rowspan or an ss:Index puts before it."""
        self.close_cell()
        if not self.rows:
            self.rows.append([])
        row, start = self.rows[-1], len(self.rows[-1])
        while (above := self.hanging.get(len(row))) and above[0] >= len(self.rows):
            row.append(above[1])
        row += [""] * (_count(attributes.get("ss:index"), _WIDEST_SPAN * 4) - 1 - len(row))
        across = _count(attributes.get("colspan"), _WIDEST_SPAN)
        across += _count(attributes.get("ss:mergeacross"), _WIDEST_SPAN, 0)
        self.span = across, _count(attributes.get("rowspan"), 1000)
        self.cell, self.prefix = [], ""
        return row[start:]

    def close_cell(self) -> None:
        if self.cell is not None and len(row := self.rows[-1]) < _WIDEST_ROW:
            text = self.prefix + without_marks(" ".join("".join(self.cell).split()))
            across, down = self.span
            if down > 1 and len(row) < _WIDEST_SPAN:
                self.hanging[len(row)] = len(self.rows) + down - 1, text[:100]
            row += [text] + [""] * (across - 1)
        self.cell = None


def _count(text: str | None, most: int, default: int = 1) -> int:
    return min(int(text), most) if text and text.isdecimal() and len(text) < 9 else default


class _TableParser(HTMLParser):
    def __init__(self, limits: ReadLimits) -> None:
        super().__init__()
        self._limits, self._cells, self._characters = limits, 0, 0
        self.tables: list[_MarkupTable] = []
        self.open: list[_MarkupTable] = []
        self._sheet_name = ""
        self._hidden = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        if tag in ("script", "style", "sup", "comment"):
            self._hidden = True
        elif tag == "worksheet":
            self._sheet_name = dict(attrs).get("ss:name") or ""
        elif tag == "table":
            self.open.append(_MarkupTable(self._sheet_name))
            self.tables.append(self.open[-1])
        elif self.open:
            table = self.open[-1]
            if tag in ("tr", "row"):
                table.close_cell()
                table.rows.append([])
            elif tag in ("td", "th", "cell"):
                added = table.open_cell(dict(attrs))
                self._cells += len(added) + table.span[0]
                self._characters += sum(map(len, added))
                self._limits.check_cells(self._cells, self._characters)
                self._hidden = False
            elif tag == "data" and ("ss:type", "Number") in attrs:
                table.prefix = TYPED
            elif tag in ("br", "p", "div"):
                self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if tag in ("script", "style", "sup", "comment"):
            self._hidden = False
        elif self.open and tag == "table":
            self.open.pop().close_cell()
        elif self.open and tag in ("td", "th", "cell"):
            self.open[-1].close_cell()

    def handle_data(self, data: str) -> None:
        if self.open and not self._hidden and (cell := self.open[-1].cell) is not None:
            cell.append(data)
