import bz2
import datetime as dt
import gzip
import io
import lzma
import random

import openpyxl
import pytest

from gou_core.errors import InputError
from gou_core.io import AmbiguityError, ReadLimits, ReadOptions, read_bytes
from tests.io.helpers import (
    CSV,
    DAYS,
    PRICES,
    assert_standard,
    decided,
    labels,
    read,
    standard_rows,
    with_values,
    xlsx,
    zipped,
)
from tests.io.old_workbooks import ods, xls

PAIRS = list(zip(DAYS, PRICES, strict=True))
HTML = (
    "<html><head><style>td {mso-number-format: 0}</style></head><body>"
    "<table><tr><td>Report</td><td>7</td></tr></table>"
    "<table><tr><th colspan=2>Oil &amp; gas</th></tr><tr><th>Date<th>Close</tr>"
    + "".join(f"<tr><td>{day}</td><td><b>{price}</b>&nbsp;</td></tr>" for day, price in PAIRS)
    + "</table></body></html>"
)
WORKBOOK = xlsx({"Prices": standard_rows()})
CONTAINERS = {
    "gzip": gzip.compress(CSV.encode(), mtime=0),
    "bzip2": bz2.compress(CSV.encode()),
    "xz": lzma.compress(CSV.encode()),
    "zip": zipped({"data/prices.csv": CSV}),
    "zip from a Mac": zipped({"prices.csv": CSV, "__MACOSX/._prices.csv": "x", ".DS_Store": "x"}),
    "xlsx": WORKBOOK,
    "zipped xlsx": zipped({"prices.xlsx": WORKBOOK}),
    "xls": xls(),
    "ods": ods(),
    "html": HTML,
    "csv in one column of a sheet": xlsx({"A": [[line] for line in CSV.splitlines()]}),
}


@pytest.mark.parametrize("name", CONTAINERS)
def test_container(name):
    assert_standard(read(CONTAINERS[name]))


@pytest.mark.parametrize(
    ("encoding", "date", "opening", "close"),
    [
        ("utf-8-sig", "Date", "Ouverture", "Clôture"),
        ("utf-16", "Datum", "Eröffnung", "Schluss"),
        ("utf-16-le", "Дата", "Откр.", "Цена"),
        ("utf-16-be", "Date", "Open", "Close"),
        ("utf-32", "Date", "Open", "Close"),
        ("cp1252", "Fecha", "Apertura", "Último"),
        ("cp1252", "Date", "Open", "Price in €"),
        ("cp1250", "Data", "Otwarcie", "Zamknięcie"),
        ("cp1251", "Дата", "Открытие", "Закрытие"),
        ("cp1253", "Ημερομηνία", "Άνοιγμα", "Κλείσιμο"),
        ("cp1254", "Tarih", "Açılış", "Kapanış"),
        ("gbk", "日期", "开盘价", "收盘价"),
        ("shift_jis", "日付", "始値", "終値"),
        ("cp949", "날짜", "시가", "종가"),
    ],
)
def test_encoding_and_language(encoding, date, opening, close):
    text = f"{date};{opening};{close}\n" + "".join(f"{d};{p + 1};{p}\n" for d, p in PAIRS)
    assert_standard(read(text.encode(encoding)), close)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("gbk", "布伦特原油"),
        ("cp932", "ブレント原油"),
        ("cp1251", "Нефть марки Брент"),
        ("cp1251", "Золото"),
        ("cp949", "국제유가"),
    ],
)
def test_a_code_page_without_familiar_words(encoding, name):
    assert_standard(read(CSV.replace("Close", name).encode(encoding)), name)


@pytest.mark.parametrize(("encoding", "name"), [("koi8_u", "Ґ"), ("cp950", "收盤價")])
def test_encoding_can_be_set(encoding, name):
    assert_standard(read(CSV.replace("Close", name).encode(encoding), encoding=encoding), name)


@pytest.mark.parametrize("name", ["Último precio del día", "Température °C", "Preço", "Börse"])
def test_a_header_s_few_accents_are_not_drowned_by_the_digits_below(name):
    text = with_values([f"{50 + k % 7}.5" for k in range(3000)]).replace("Close", name)
    assert read(text.encode("cp1252")).series.name == name


def test_a_footnote_s_mark_is_no_digit():
    assert_standard(read(HTML.replace("72.5", "72.5<sup>1</sup>")))


def test_the_sheet_with_the_data_is_found_and_can_be_changed():
    other = [["Date", "Bid"], [dt.date(2020, 5, 4), 3.5], [dt.date(2020, 5, 5), 3.75]]
    sheets = {
        "Empty": [],
        "Notes": [["Release", 3], ["Series", 1], ["Tables", 2]],
        "Cache": standard_rows()[:-1],
        "Prices": standard_rows(),
        "Bids": other,
    }
    data = xlsx(sheets, hidden=["Cache"])
    reading = read(data)
    assert_standard(reading)
    assert decided(reading)["sheet"] == "Prices"
    assert read(data, sheet="bids").series.tolist() == [3.5, 3.75]
    assert read(data, column="Bid").series.tolist() == [3.5, 3.75]
    with pytest.raises(InputError, match="'Prices', 'Bids'") as refusal:
        read(data, sheet="Asks")
    assert refusal.value.setting == "sheet"


def test_typed_cells_need_no_decimal_mark():
    rows = [["Datum", "Zeit", "Kurs"]]
    rows += [
        ["30.01.2024", dt.time(9 + i, 30), value] for i, value in enumerate([1.125, 1.375, 1e-5])
    ]
    reading = read(xlsx({"A": rows}), decimal="comma")
    assert reading.series.tolist() == [1.125, 1.375, 1e-5]
    assert labels(reading)[-1] == "2024-01-30 11:30:00"


def test_an_archive_of_several_files_asks_which():
    data = zipped({"notes.txt": "Read me", "prices.csv": CSV})
    with pytest.raises(AmbiguityError) as question:
        read(data)
    assert question.value.setting == "sheet"
    assert_standard(read(data, sheet=question.value.choices[1][0]))


def far_flung_xls():
    last = b"\x03\x02\x0e\x00\x04\x00\x01\x00"  # the record of the number in B5
    return xls().replace(last, last[:4] + b"\xff" * 4)


def far_flung_workbook():
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["XFD1048576"] = 1
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


REFUSED = {
    "nothing": (b"", "empty"),
    "spaces": (b"\xef\xbb\xbf \r\n\r\n", "empty"),
    "separators": (b",,\n,,\n", "empty"),
    "noise": (random.Random(0).randbytes(4000), "binary"),
    "zeros": (bytes(4000), "binary|empty"),
    "pdf": (b"%PDF-1.7\n1 0 obj", "PDF"),
    "picture": (b"\x89PNG\r\n\x1a\n" + bytes(99), "image/png"),
    "excel xml": (b'<?xml version="1.0"?><Workbook><Row/></Workbook>', "2003 XML.*as xlsx"),
    "xls cell out of range": (far_flung_xls(), "damaged"),
    "xlsx with a password": (xls() + "EncryptedPackage".encode("utf-16-le"), "password"),
    "json": (b'{"error_message": "Bad api_key"}', "JSON with no list of records.*Bad api_key"),
    "prose": (b"Dear reader,\nprices rose by 3 in May\nand fell by 4 in June.\n", "no column of"),
    "numbered pages": (b"".join(b"Some words\n" * 20 + b"%d\n" % n for n in range(9)), "no column"),
    "one endless row": (b"1.5," * 1_000_001, "one observation on each line"),
    "header only": (b"Date,Close\n", "no rows of data"),
    "dates only": (b"Date\n2024-01-30\n2024-01-31\n", "dates but no column"),
    "one row": (b"Date,Close\n2024-01-30,5\n", "at least two"),
    "login page": (b"<!DOCTYPE html><html><body>Sign in</body></html>", "web page"),
    "cut html": (HTML[:-60].encode(), "cut off"),
    "cut gzip": (CONTAINERS["gzip"][:-12], "cut off"),
    "cut zip": (CONTAINERS["zip"][:-30], "cut off"),
    "cut xlsx": (WORKBOOK[:2000], "cut off"),
    "cut xls": (xls()[:1000], "cut off"),
    "word": (zipped({"[Content_Types].xml": "x", "word/document.xml": "x"}), "document"),
    "stray cell": (far_flung_workbook(), "too many cells"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_its_cause(name):
    data, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause):
        read(data)


LARGE = (CSV + "\n" * 30_000).encode()


@pytest.mark.parametrize(
    "data",
    [LARGE, gzip.compress(LARGE), zipped({"a.csv": LARGE}), xlsx({"A": [[1.5]] * 900})],
    ids=["plain", "gzip", "zip", "xlsx"],
)
def test_the_size_limit_holds_after_unpacking(data):
    with pytest.raises(InputError, match="larger than the limit"):
        read_bytes(data, limits=ReadLimits(max_bytes=20_000))


def test_the_limit_on_observations_counts_the_series():
    data, limits = with_values([5.5] * 30).encode(), ReadLimits(max_observations=29)
    with pytest.raises(InputError, match="limit of 29 observations"):
        read_bytes(data, limits=limits)
    assert len(read_bytes(data, limits=ReadLimits(max_observations=30)).series) == 30
    assert len(read_bytes(data, ReadOptions(frequency="weekly"), limits).series) == 6
    with pytest.raises(InputError, match="far more lines"):
        read_bytes(b"1\n" * 2000, limits=limits)
