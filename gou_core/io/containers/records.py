"""JSON and XML to grids: a sheet for each list of records, with a row a record."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Any
from xml.parsers.expat import ExpatError

import xmltodict

from gou_core.errors import InputError
from gou_core.io.cells.grid import CELL_END, ROW_END, TYPED, Grid
from gou_core.io.cells.kinds import CellKind, kind_of
from gou_core.io.containers.workbooks import Sheet
from gou_core.io.limits import NODE_CELLS, ReadLimits, check_width

FlatRow = dict[str, str]

_DEEPEST = 32
_WRAPPINGS = 6  # levels of nesting that are searched for parallel lists
_MOST_SHEETS = 200
_TABLE_CELLS = 20  # an empty table takes the memory of about this many cells
_LONGEST_CELL = 200
_TOO_DEEP = f"The file is nested more than {_DEEPEST} levels deep. Download the data as CSV."


def is_json(text: str) -> bool:
    return re.match(r'\s*(?:\{\s*["}]|\[\s*(?:[\[{"\]]|-?\d[^\n\]]*,))', text) is not None


def is_xml(text: str) -> bool:
    """Whether the text is XML other than a web page."""
    opens = re.match(
        r"\s*<(?:\?xml|!--|!doctype|[\w:.-]+(?:\s[^<>]*)?>\s*<(?!\w+>[,;\t]))", text, re.I
    )
    if not opens or not re.search(r"<\?xml|</|/>", text):  # <DATE> <CLOSE> is a header
        return False
    return not re.search(r"<(?:html|t[dh])[\s>]", text, re.I)


def read_json(text: str, limits: ReadLimits) -> list[Sheet]:
    """The sheets of one JSON document, or of one document a line."""
    # The document is built whole, so its size is checked before parsing.
    limits.check_cells(text.count(",") + NODE_CELLS * (text.count("[") + text.count("{")))
    limits.check_rows(text.count("\n{") + text.count("\n["))
    typed = TYPED.__add__
    decoder = json.JSONDecoder(parse_float=typed, parse_int=typed, parse_constant=str)
    documents, at, space = [], 0, re.compile(r"\s*")
    try:
        while (at := space.match(text, at).end()) < len(text):  # type: ignore[union-attr]
            document, at = decoder.raw_decode(text, at)
            documents.append(document)
            limits.check_rows(len(documents))
    except json.JSONDecodeError as error:
        raise InputError(
            f"The JSON is cut off or damaged at line {error.lineno}. Download it again."
        ) from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    return _sheets(documents[0] if len(documents) == 1 else documents, "JSON", limits)


def read_xml(text: str, limits: ReadLimits) -> list[Sheet]:
    """The sheets of an XML document, whose elements are first made mappings, as in JSON."""
    if re.search(r"<(?:ss:)?Workbook[\s>]", text[:4096]):
        raise InputError("The file is Excel 2003 XML. Open it in Excel, and save it as xlsx.")
    limits.check_cells(text.count("=") + NODE_CELLS * (text.count("<") - text.count("</")))
    try:
        root = xmltodict.parse(text.lstrip(), attr_prefix="", cdata_key="", postprocessor=_local)
    except ExpatError as error:
        raise InputError(
            f"The XML is cut off or damaged at line {error.lineno}. Download it again."
        ) from None
    except ValueError:
        raise InputError(
            "The XML declares entities, which are not expanded. Download it as CSV."
        ) from None
    return _sheets(root, "XML", limits)


def _local(_path: object, name: str, value: Any) -> tuple[str, Any] | None:
    """Without namespaces."""
    return None if name.startswith(("xmlns", "xsi:")) else (name.rpartition(":")[2], value)


@dataclass
class _RecordTable:
    """The records of one list, kept as text, which takes far less memory than mappings."""

    keys: FlatRow = field(default_factory=dict)
    rows: list[str] = field(default_factory=list)

    def grid(self) -> Grid:
        ends = len(self.keys) - 1
        rows = (row + CELL_END * (ends - row.count(CELL_END)) for row in self.rows)
        return Grid(ROW_END.join(chain([CELL_END.join(self.keys)], rows)), "record")


class _RecordTables(defaultdict[str, _RecordTable]):
    def __init__(self, limits: ReadLimits) -> None:
        super().__init__(_RecordTable)
        self.limits, self._cells, self._characters = limits, 0, 0

    def add(self, name: str, own: FlatRow, outer: FlatRow) -> None:
        keys, rows = self[name].keys, self[name].rows
        self._cells -= len(keys) * len(rows)
        keys |= own | outer
        rows.append(CELL_END.join([own.get(key, outer.get(key, "")) for key in keys]))
        self._cells += len(keys) * len(rows) + (len(rows) == 1) * _TABLE_CELLS
        self._characters += len(rows[-1])
        self.limits.check_cells(self._cells, self._characters)
        self.limits.check_rows(len(rows))


def _sheets(document: Any, kind: str, limits: ReadLimits) -> list[Sheet]:
    tables = _RecordTables(limits)
    _collect(document, (), {}, tables)
    largest = sorted(tables, key=lambda name: -len(tables[name].rows))[:_MOST_SHEETS]
    if not largest:
        said = ", ".join(_flat(document, 0).values() if isinstance(document, dict) else ())
        raise InputError(
            f"The file is {kind} with no list of records, perhaps an error message in place of "
            f"the data: {said.replace(TYPED, '')[:150]!r}. Download it again."
        )
    return [Sheet(name or "records", tables[name].grid()) for name in largest]


def _collect(node: Any, path: tuple[str, ...], outer: FlatRow, tables: _RecordTables) -> None:
    """Add the records under `node` to `tables`, each with the `outer` fields of its holders."""
    if len(path) > _DEEPEST:
        raise InputError(_TOO_DEEP)
    items = _records_in(node, tables.limits)
    if items is None:
        for key, child in node.items() if isinstance(node, dict) else ():
            if isinstance(child, dict | list):
                _collect(child, (*path, key[:_LONGEST_CELL]), outer, tables)
        return
    # The lists inside a record make a table apart from that of the records themselves.
    name = _text(".".join(filter(None, [*path, "lists" if path[-1:] == ("",) else ""])))
    for item in items:
        own = _flat(item, len(path))
        tables.add(name, own, outer)
        if inner := [(key, each) for key, each in item.items() if isinstance(each, dict | list)]:
            inherited = dict(list((outer | own).items())[-_DEEPEST:])
            _collect(dict(inner), (*path, ""), inherited, tables)


def _records_in(node: Any, limits: ReadLimits) -> Iterator[dict[str, Any]] | None:
    """The records of a list, of parallel lists or of a mapping from dates; else None."""
    limits.check_rows(len(node) if isinstance(node, dict | list) else 0)
    if isinstance(node, list):
        return map(_as_record, node)
    if not isinstance(node, dict) or not node:
        return None
    names = node.get("columns") or node.get("column_names")
    if isinstance(names, list) and isinstance(rows := node.get("data"), list):
        limits.check_rows(len(rows))
        labels = node.get("index")
        if isinstance(labels, list) and all(isinstance(row, list) for row in rows):
            names, rows = ["", *names], [[a, *b] for a, b in zip(labels, rows, strict=False)]
        return (
            dict(zip(map(_text, names), _as_record(row).values(), strict=False)) for row in rows
        )
    if _is_keyed_by_time(node):
        return ({"Date": key} | _as_record(value) for key, value in node.items())
    if all(isinstance(column, dict) and _is_keyed_by_time(column) for column in node.values()):
        times = dict.fromkeys(chain.from_iterable(node.values()))
        if len(times) * len(node) <= limits.max_cells:
            return ({"": t} | {name: each.get(t) for name, each in node.items()} for t in times)
    lists = _lists_in(node, 0)
    lengths = Counter(map(len, lists.values()))
    limits.check_rows(max(lengths, default=0))
    fullest = max(lengths, key=lambda length: length * lengths[length], default=0)
    columns = {name: each for name, each in lists.items() if len(each) == fullest}
    if len(columns) > 1 and not any(isinstance(each[0], dict | list) for each in columns.values()):
        return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    return None


def _is_keyed_by_time(node: dict[str, Any]) -> bool:
    return len(node) > 1 and all(kind_of(key) in (CellKind.DATE, CellKind.NUMBER) for key in node)


def _lists_in(node: Any, depth: int) -> dict[str, list[Any]]:
    """By name, the lists in a mapping, also those inside mappings and lists of one item."""
    lists: dict[str, list[Any]] = {}
    wrapped = {}
    for key, child in node.items() if isinstance(node, dict) and depth < _WRAPPINGS else ():
        if isinstance(child, list) and len(child) > 1:
            lists[key] = child
        elif isinstance(child, dict | list):
            only = child[0] if isinstance(child, list) and child else child
            wrapped[key] = _lists_in(only, depth + 1)
    counts = Counter(chain(lists, *wrapped.values()))
    for key, inner in wrapped.items():
        lists |= {
            name if counts[name] == 1 else f"{key} {name}": each for name, each in inner.items()
        }
    return lists


def _as_record(item: Any) -> dict[str, Any]:
    if isinstance(item, dict):
        return item
    if isinstance(item, list) and not any(isinstance(each, dict) for each in item[:1]):
        check_width(len(item))
        return {f"Column {index}": each for index, each in enumerate(item, 1)}
    return {"" if isinstance(item, list) else "Value": item}


def _flat(record: dict[str, Any], depth: int) -> FlatRow:
    """A record's fields as text, with nested mappings flattened and lists left out."""
    if depth > _DEEPEST:
        raise InputError(_TOO_DEEP)
    check_width(len(record))
    flat: FlatRow = {}
    for key, value in record.items():
        if isinstance(value, dict):
            inner = _flat(value, depth + 1).items()
            flat |= {_text(f"{key} {name}".strip()): text for name, text in inner}
        elif not isinstance(value, list):
            flat[_text(key)] = _text(value)
    return flat


def _text(value: object) -> str:
    text = "" if value is None else str(value)[:_LONGEST_CELL]
    return text.replace(CELL_END, "").replace(ROW_END, "").replace("\0", "")
