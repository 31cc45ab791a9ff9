"""The standard four prices as the smallest valid .ods and .xls files."""

import struct

import pandas as pd

from tests.io.helpers import DAYS, PRICES, zipped


def ods():
    def text(value):
        return (
            f'<table:table-cell office:value-type="string"><text:p>{value}</text:p>'
            "</table:table-cell>"
        )

    rows = [text("Date") + text("Close")] + [
        f'<table:table-cell office:value-type="date" office:date-value="{day}"/>'
        f'<table:table-cell office:value-type="float" office:value="{price}"/>'
        for day, price in zip(DAYS, PRICES, strict=True)
    ]
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        '<table:table table:name="Prices">'
        + "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
        + "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": content,
        }
    )


def xls():
    """BIFF8 records in a compound file. The dates are serial numbers without a format."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def begin(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def workbook(sheet_offset):
        sheet = record(0x85, struct.pack("<IHBB", sheet_offset, 0, 6, 0) + b"Prices")
        return begin(5) + sheet + record(0xA)

    cells = b"".join(
        record(0x204, struct.pack("<HHHHB", 0, column, 0, len(name), 0) + name)
        for column, name in enumerate((b"Date", b"Close"))
    )
    serials = (pd.to_datetime(DAYS) - pd.Timestamp("1899-12-30")).days
    for row, pair in enumerate(zip(serials, PRICES, strict=True), start=1):
        for column, number in enumerate(pair):
            cells += record(0x203, struct.pack("<HHHd", row, column, 0, number))
    stream = workbook(len(workbook(0))) + begin(0x10) + cells + record(0xA)
    return _compound_file(stream.ljust(4096, b"\0"))


def _compound_file(stream):
    """Sector 0 is the allocation table, 1 the directory, and 2 to 9 the stream."""
    free, end, table = -1, -2, -3

    def entry(name, kind, child, start, size):
        encoded = (name + "\0").encode("utf-16-le")
        return struct.pack(
            "<64sHBB3i36xiQ", encoded, len(encoded), kind, 1, -1, -1, child, start, size
        )

    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x9i", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, end, 0, end, 0
    )
    header += struct.pack("<109i", 0, *[free] * 108)
    chain = struct.pack("<128i", table, end, *range(3, 10), end, *[free] * 118)
    directory = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, -1, 2, len(stream))
    return header + chain + directory.ljust(512, b"\0") + stream
