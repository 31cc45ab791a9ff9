"""Small files with made-up numbers, and what a reading of them gives."""

import io
import zipfile

import openpyxl
import pandas as pd

from gou_core.io import ReadOptions, read_bytes

DAYS = ["2024-01-30", "2024-01-31", "2024-02-01", "2024-02-02"]
PRICES = [71.25, 72.5, 70.75, 73.0]
ROWS = "2024-01-30,71.25\n2024-01-31,72.5\n2024-02-01,70.75\n2024-02-02,73\n"
CSV = "Date,Close\n" + ROWS


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return read_bytes(data, ReadOptions(**options))


def labels(reading):
    return [str(label).removesuffix(" 00:00:00") for label in reading.series.index]


def decided(reading):
    return {decision.option: decision.value for decision in reading.decisions}


def dropped(reading):
    return {entry.reason: entry.lines for entry in reading.dropped}


def assert_standard(reading, name="Close"):
    """The four prices on the four days, with nothing to warn of."""
    assert labels(reading) == DAYS
    assert reading.series.tolist() == PRICES
    assert reading.series.name == name
    assert reading.warnings == ()


def with_dates(dates, header="Date;Close"):
    return header + "\n" + "".join(f"{date};{50 + i % 7}.5\n" for i, date in enumerate(dates))


def with_values(values, separator=";"):
    days = pd.bdate_range("2024-01-15", periods=len(values)).strftime("%Y-%m-%d")
    rows = zip(days, values, strict=True)
    return f"Date{separator}Close\n" + "".join(f"{day}{separator}{value}\n" for day, value in rows)


def standard_rows():
    days = [day.to_pydatetime() for day in pd.to_datetime(DAYS)]
    return [["Date", "Close"], *map(list, zip(days, PRICES, strict=True))]


def xlsx(sheets, hidden=()):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()
