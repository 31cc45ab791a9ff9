"""Small files that stand for far too much, and a program that reads one with 3 GB of memory."""

import bz2
import gzip
import io
import lzma
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow.parquet import write_table

from gou_core.errors import InputError
from gou_core.io import read_bytes
from tests.io.helpers import xlsx, zipped
from tests.io.old_workbooks import ods

SIZE = 48_000_000  # just within the limit on bytes


def filled(head, unit, tail="", size=SIZE):
    return (head + unit * (size // len(unit)) + tail).encode()


def packed(compress):
    """Streams may follow one another, so 4 GB need not be packed."""
    return compress(b"1\n" * 5_000_000) * 400


def parquet(rows, cell, columns=1):
    column = pa.DictionaryArray.from_arrays(np.zeros(rows, np.int8), [cell])
    file = io.BytesIO()
    write_table(pa.table({f"c{k}": column for k in range(columns)}), file, store_schema=False)
    return file.getvalue()


def stata(rows, columns):
    file = io.BytesIO()
    frame = pd.DataFrame(np.ones((rows, columns), np.int8)).add_prefix("c")
    frame.to_stata(file, write_index=False)
    return file.getvalue()


def edited(workbook, member, edit):
    archive = zipfile.ZipFile(io.BytesIO(workbook))
    members = {name: archive.read(name) for name in archive.namelist()}
    return zipped(members | {member: edit(members[member])})


def repeated_ods(rows, columns, text=b"Date"):
    def edit(content):
        row, cell = b"<table:table-row", b"<table:table-cell"
        content = content.replace(row, row + b' table:number-rows-repeated="%d"' % rows, 1)
        content = content.replace(cell, cell + b' table:number-columns-repeated="%d"' % columns, 1)
        return content.replace(b"Date", text)

    return edited(ods(), "content.xml", edit)


LONG_FIELDS = "".join(f'"k{k}":"{"x" * 200}",' for k in range(30))
FILES = {
    "json numbers": lambda: gzip.compress(filled("[", "1,2,", "1]"), 1),
    "json fewer numbers": lambda: filled("[", "1,2,", "1]", 12_000_000),
    "json lists": lambda: filled("[", "[],", "[]]"),
    "json pairs": lambda: filled("[", "[1,2],", "[1,2]]"),
    "json records": lambda: filled("[", '{"a":1},', "{}]"),
    "json one row": lambda: filled("[[", "1,2,", "1]]", 12_000_000),
    "json columns": lambda: filled('{"a":[1,2],"b":[', "1,2,", "1]}", 12_000_000),
    "json split": lambda: filled('{"columns":["a"],"data":[', "[1],", "[1]]}", 18_000_000),
    "json keyed": lambda: (
        "{" + "".join(f'"{k}":1,' for k in range(4_200_000)) + '"0":1}'
    ).encode(),
    "json inherited": lambda: filled("[{" + LONG_FIELDS + '"rows":[', "1,", "1]}]", 2_000_000),
    "json lines": lambda: filled("", '{"a":1}\n'),
    "xml elements": lambda: filled('<?xml version="1.0"?><a>', "<b/>", "</a>"),
    "xml attributes": lambda: filled('<?xml version="1.0"?><a>', '<b c="1"/>', "</a>", 51_000_000),
    "html rows": lambda: filled("<table>", "<tr><td>1", "</table>"),
    "html one row": lambda: filled("<table><tr>", "<td>1", "</table>"),
    "html tables": lambda: filled("<html>", "<table>"),
    "html spans": lambda: filled("<table>", "<tr>" + "<td colspan=64>1" * 99, "</table>"),
    "html spans down": lambda: filled(
        "<table>", "<tr>" + f"<td rowspan=999>{'x' * 99}" * 60 + "<tr><td>1" * 998, "", 9_000_000
    ),
    "csv lines": lambda: filled("", "1\n"),
    "csv one line": lambda: filled("", "1,"),
    "csv one quoted line": lambda: filled('"a",', "12,"),
    "csv one spaced line": lambda: filled("", "1.5 "),
    "csv empty cells": lambda: filled("", "1" + "," * 99),
    "csv tiny cells": lambda: filled("", "1,2,3,4,5,6,7\n"),
    "csv tiny quoted cells": lambda: filled("", '"1",2,3,4,5,6\n'),
    "gzip": lambda: packed(gzip.compress),
    "bzip2": lambda: packed(bz2.compress),
    "xz": lambda: packed(lzma.compress),
    "zip": lambda: zipped({"a.csv": filled("", "1\n", size=2 * SIZE)}),
    "xlsx": lambda: edited(xlsx({"A": [[1]]}), "xl/styles.xml", lambda x: x + b" " * 2 * SIZE),
    "ods cells": lambda: repeated_ods(1_000_000, 16_000),
    "ods text": lambda: repeated_ods(1_000_000, 1, b"x" * 30_000),
    "parquet rows": lambda: parquet(15_000_000, "1"),
    "parquet cells": lambda: parquet(1_000_000, "1", 30),
    "parquet text": lambda: parquet(100_000, "x" * 50_000),
    "stata rows": lambda: stata(15_000_000, 1),
    "stata cells": lambda: stata(900_000, 50),
}

if __name__ == "__main__":
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))
    try:
        print(f"Read {len(read_bytes(Path(sys.argv[1]).read_bytes()).series)}")
    except InputError as error:
        print(error)
