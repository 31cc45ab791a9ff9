import pytest
from hypothesis import given
from hypothesis import strategies as st

from gou_core.errors import InputError
from gou_core.io import AmbiguityError
from tests.io.helpers import decided, dropped, read, with_values


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234,5", 1234.5),
        ("1\u00a0234,5", 1234.5),
        ("1\u202f234.5", 1234.5),
        ("1'234.5", 1234.5),
        ("1’234’567", 1234567),
        ("1.234.567", 1234567),
        ("12,34,567.5", 1234567.5),
        ("0,125", 0.125),
        ("1234,125", 1234.125),
        (",5", 0.5),
        ("12.", 12),
        ("+12.5", 12.5),
        ("−12.5", -12.5),
        ("12.5-", -12.5),
        ("(1,234.50)", -1234.5),
        ("($12.50)", -12.5),
        ("$ (12.50)", -12.5),
        ("-$12.50", -12.5),
        ("▲12.5", -12.5),
        ("R$ 12,50", 12.5),
        ("12,50 €", 12.5),
        ("12,50 zł", 12.5),
        ("12,50 руб.", 12.5),
        ("CHF 12.50", 12.5),
        ("12.5 EUR/MWh", 12.5),
        ("¥1,234", 1234),
        ("1,234円", 1234),
        ("-0,38 %", -0.38),
        ("%1,5", 1.5),
        ("291.55K", 291550),
        ("1,5 Mio.", 1500000),
        ("2.5B", 2.5e9),
        ("1.5万", 15000),
        ("1.5e-3", 0.0015),
        ("1,234E+03", 1234),
        ("12.5 p", 12.5),
        ("12.5*", 12.5),
        ("１２．５", 12.5),
        ("١٢٫٥", 12.5),
        ('="12.5"', 12.5),
        ("\u200e12.5", 12.5),
    ],
)
def test_notation(text, value):
    assert read(with_values([text, text])).series.tolist() == [value, value]


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=2, max_size=6))
def test_floats_come_back_to_the_last_bit(values):
    text = with_values(list(map(repr, values)), ",")
    assert read(text, missing_codes="keep").series.tolist() == values


@pytest.mark.parametrize(
    "mark",
    [
        "",
        ".",
        "..",
        "…",
        "-",
        "—",
        ":",
        "NA",
        "n/a",
        "N.A.",
        "ND",
        "null",
        "None",
        "NaN",
        "#N/A",
        "#NV",
        "#Н/Д",
        "inf",
    ],
)
def test_marks_for_a_missing_value(mark):
    reading = read(with_values([1.5, mark, 2.5]))
    assert reading.series.tolist() == [1.5, 2.5]
    assert dropped(reading) == {"no value": (3,)}
    assert reading.warnings == ()


@pytest.mark.parametrize(
    "text", ["about 2", "1,23,4", "1.2.3", "2-3", "(2", "1e999", "2²", "5 Mai"]
)
def test_anything_else_is_left_out_with_a_warning(text):
    reading = read(with_values([1.5, text, 2.5]))
    assert reading.series.tolist() == [1.5, 2.5]
    assert f"{text!r} on line 3" in reading.warnings[0]


def test_a_code_for_missing_is_left_out_only_when_far_from_the_rest():
    assert read(with_values([1.5, -999, 2.5, 2])).series.tolist() == [1.5, 2.5, 2]
    assert -999 in read(with_values([-900.5, -999, -1020, -980])).series.tolist()


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        (with_values(['"1,234"', '"1,250"'], ","), 1234, 1.234),
        (with_values(["1,234", "1,250"]), 1234, 1.234),
        (with_values(["1.234", "1.250"]), 1.234, 1234),
        ("1,234\n1,250\n", 1234, 1.234),
    ],
)
def test_three_digits_after_every_mark_are_asked(text, point, comma):
    with pytest.raises(AmbiguityError, match=r"line \d, '1.234' may be") as question:
        read(text)
    assert question.value.setting == "decimal"
    assert [read(text, decimal=mark).series.iloc[0] for mark, _ in question.value.choices] == [
        point,
        comma,
    ]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (with_values(["1,234", "1,25"]), [1.234, 1.25]),
        (with_values(["998", "1,002"]), [998, 1002]),
        (with_values(["998", "1.002"]), [998, 1002]),
        (with_values(["2", "1,998"]), [2, 1.998]),
        (with_values(["1.234", "1.250"], ","), [1.234, 1.25]),
        ("Date;Close;Change\n2024-01-30;1.234;0,5%\n2024-01-31;1.250;1,3%\n", [1234, 1250]),
    ],
)
def test_other_numbers_settle_the_mark(text, values):
    assert read(text).series.tolist() == values


def test_mixed_marks_are_read_with_a_warning():
    reading = read(with_values(["1,5", "1.75", "1,25"]))
    assert reading.series.tolist() == [1.5, 1.75, 1.25]
    assert decided(reading)["decimal"] == "comma"
    assert "mixes decimal marks" in reading.warnings[0]


def test_a_mark_that_fits_no_number_is_refused():
    with pytest.raises(InputError, match="'1,5' on line 2") as refusal:
        read(with_values(["1,5", "1,25"]), decimal="point")
    assert refusal.value.setting == "decimal"
