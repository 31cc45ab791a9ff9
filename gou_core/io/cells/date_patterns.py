"""What a cell's shape says about the date or time of day in it.

Each digit of the shape is replaced by a private character that tells its position, so that a
field found by a regular expression knows which digits of the cell are its own.
"""

import re
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache
from itertools import count

from gou_core.io.cells.calendar_words import ERAS, FILLERS, MONTHS, QUARTER_MARKS, ROMAN, WEEK_MARKS
from gou_core.io.cells.number_patterns import tidy

Digits = tuple[int, ...]
Field = Digits | int  # digits of the cell, or a constant

FIXED = ""  # the key of a reading that no date order affects
YEAR_FIRST = "year first"  # the style of 2024-01-31, in which day and month may change places

_FIRST = 0xE000
_D = "[\ue000-\ue0ff]"
_ZONE = (
    rf" ?(?:z|utc?|gmt|[a-z]{{1,3}}[sd]?t|msk|mes?z|uhr)?"
    rf"(?: ?(?P<sign>[-+])(?P<zone_hour>{_D}{{1,2}}?)(?::?(?P<zone_minute>{_D}{{2}}))?(?!{_D}))?"
)
_ZONE_NAME = re.compile(r" [a-z]+/[a-z][^ ]*$| [a-z ]+ time$")  # US/Eastern, or Pacific Time
_HALF_DAY = r"[ap]\.? ?m\.?|上午|下午|午前|午後|오전|오후"
_CLOCK_FORMS = (
    # 9:30, T09:30:15.25, 9h30, 9时30分, and 2B:00 for the repeated hour
    rf"(?:t|(?<={_D}{{4}}):)?(?<!{_D})(?P<hour>{_D}{{1,2}})[ab]?[:h时時시] ?"
    rf"(?P<minute>{_D}{{1,2}})(?:[分분] ?)?"
    rf"(?:(?::|(?<=[分분])|(?<=[分분] ))(?P<second>{_D}{{1,2}})[秒초]?"
    rf"(?:[.,:](?P<fraction>{_D}+))?)?",
    # 20240131 093015
    rf"(?<={_D}{{8}})[t _-](?P<hour>{_D}{{2}})(?P<minute>{_D}{{2}})"
    rf"(?:(?P<second>{_D}{{2}})(?P<fraction>{_D}{{3}})?)?",
    # 31.1.2024 9.30.15
    rf"(?<=[-./]{_D}{{4}}) (?P<hour>{_D}{{1,2}})\.(?P<minute>{_D}{{2}})\.(?P<second>{_D}{{2}})",
    # 2024-01-31T09, 31/01/2024 9h, 1/31/2024 9 PM, 2024-01-31 09-PM
    rf"(?:(?<=-{_D}{{2}})t|(?<={_D}) (?={_D}{{1,2}}[ -]?(?:h$|时|時|[ap]m)))"
    rf"(?P<hour>{_D}{{1,2}})(?:[h时時]|-(?=[ap]m))?",
    # 01/31/2024 09, 2024-01-31 09
    rf"(?:(?<={_D}[-./]{_D}{{4}})|(?<={_D}{{4}}-{_D}{{2}}-{_D}{{2}})) (?P<hour>{_D}{{2}})$",
)
_CLOCKS = [
    re.compile(rf"(?:(?P<early>{_HALF_DAY}) ?)?{form}(?: ?(?P<late>{_HALF_DAY}))?{_ZONE}(?![a-z])")
    for form in _CLOCK_FORMS
]
_INTERVAL = re.compile(rf" ?[-~/] ?(?={_D})| (?:-|to|bis|au|a|al) ")


class Precision(IntEnum):
    DAY = 0
    WEEK = 1
    MONTH = 2
    QUARTER = 3
    HALF_YEAR = 4
    YEAR = 5


@dataclass(frozen=True)
class TimeOfDay:
    hour: Digits
    minute: Digits = ()
    second: Digits = ()
    fraction: Digits = ()
    afternoon: bool | None = None
    zone: tuple[int, Digits, Digits] | None = None  # sign, hours, minutes


@dataclass(frozen=True)
class DatePattern:
    """`readings` maps a date order to (year, period of the year, day)."""

    readings: dict[str, tuple[Digits, Field, Field]]
    precision: Precision = Precision.DAY
    clock: TimeOfDay | None = None
    era: int = 0
    style: str = ""  # the mark between numeric fields, or "name" with a month's name
    in_weeks: bool = False  # whether its day counts the weeks of the month


def _marked(shape: str) -> str:
    """The tidied shape, with position marks for its digits, and no zone name or remark."""
    positions = count(_FIRST)
    text = re.sub(_D, "?", tidy(shape))
    text = re.sub("0", lambda _: chr(next(positions)), text)
    text = _ZONE_NAME.sub("", re.sub(rf"^({_D}{{4}}):(?=[^:]{{1,3}}$)", r"\1-", text))  # 2015:01
    return re.sub(r" ?\[.*\]$| ?\([^()\ue000-\ue0ff]*\)|\*+$|(?:星期|周).|.曜日|.요일", "", text)


def _digits(run: str | None) -> Digits:
    return tuple(ord(char) - _FIRST for char in run or "")


@lru_cache(maxsize=4096)
def date_pattern(shape: str) -> DatePattern | None:
    if not 2 <= shape.count("0") <= 60:
        return None
    text = _marked(shape)
    if re.fullmatch(rf"(?:x|y|yr|fy|cy)? ?{_D}{{4}}[年년]?", text) and shape.strip(" 0\x1d*"):
        return DatePattern({FIXED: (_digits("".join(re.findall(_D, text))), 1, 1)}, Precision.YEAR)
    if text.startswith("x") and re.fullmatch(rf"x{_D}+(?:\.{_D}+)+", text):
        text = _without_r_marks(text)
    # An interval is labelled by its start.
    for joint in _INTERVAL.finditer(text):
        start, end = text[: joint.start()], text[joint.end() :]
        if (pattern := _instant(start)) and _ends_interval(end, joint[0], pattern):
            return pattern
    return _instant(text)


def _without_r_marks(name: str) -> str:
    """Turn R's column name X2022.01.03.09.30.00 into 2022/01/03 09:30:00."""
    fields = name[1:].split(".")
    return f"{'/'.join(fields[:3])} {':'.join(fields[3:])}".strip()


def _ends_interval(end: str, joint: str, start: DatePattern) -> bool:
    if joint == start.style and start.precision == Precision.MONTH:
        return False  # 01/02/2023 10 is not from 01/02 to 2023 10
    if (pattern := _instant(end)) and pattern.precision == start.precision:
        return True
    if joint[0] != " " or joint[-1] != " ":
        return False  # 10:00-05:00 has an offset from UTC
    return bool(start.clock and _lone_clock(end)) or (joint == " to " and start.style == "name")


def _instant(text: str) -> DatePattern | None:
    for expression in _CLOCKS:
        if found := expression.search(text):
            rest = text[: found.start()] + " " + text[found.end() :]
            pattern = _calendar_date(rest.strip(" ,-_"), beside_clock=True)
            return pattern and replace(pattern, clock=_clock(found))
    return _calendar_date(re.sub(rf"(?<={_D})(?:z| utc| gmt)$", "", text), beside_clock=False)


def _clock(found: re.Match[str]) -> TimeOfDay:
    parts = found.groupdict()
    half = parts["early"] or parts["late"]
    afternoon = None if half is None else half[0] in "p下" or half in ("午後", "오후")
    zone = None
    if parts["sign"]:
        sign = -1 if parts["sign"] == "-" else 1
        zone = sign, _digits(parts["zone_hour"]), _digits(parts["zone_minute"])
    elif found[0].endswith(("z", "utc", "gmt")) and not found[0].endswith(("mez", "mesz")):
        zone = 1, (), ()
    hour, minute, second = (_digits(parts.get(name)) for name in ("hour", "minute", "second"))
    return TimeOfDay(hour, minute, second, _digits(parts.get("fraction"))[:6], afternoon, zone)


def _lone_clock(text: str) -> TimeOfDay | None:
    found = _CLOCKS[0].fullmatch(text)
    return _clock(found) if found else None


@lru_cache(maxsize=1024)
def clock_pattern(shape: str) -> TimeOfDay | None:
    """A time of day on its own, or the start of a span such as "00 - 01" or "00:00-00:15"."""
    if not 1 <= shape.count("0") <= 24:
        return None
    text = _marked(shape)
    if hours := re.fullmatch(rf"({_D}{{1,2}})(?:h? ?- ?{_D}{{1,2}}h?| ?(?:h|uhr|时|時))", text):
        return TimeOfDay(_digits(hours[1]))
    if hours := re.fullmatch(rf"({_D}{{1,2}}) ?([ap])m", text):
        return TimeOfDay(_digits(hours[1]), afternoon=hours[2] == "p")
    return _lone_clock(re.split(" ?[-~] ?| to ", text)[0])


def _calendar_date(text: str, beside_clock: bool) -> DatePattern | None:
    tokens = re.findall(rf"{_D}+|[^\W\d_]+", text)
    if re.search(r"[^\w\ue000-\ue0ff ./,'\\-]|^[-,]|,$", text) or not tokens:
        return None
    numbers = [_digits(token) for token in tokens if re.match(_D, token)]
    words = [token for token in tokens if not re.match(_D, token)]
    if tokens[0] in ERAS and len(numbers) == 3 and len(numbers[0]) <= 2:
        return DatePattern({FIXED: (numbers[0], numbers[1], numbers[2])}, era=ERAS[tokens[0]])
    year_first = bool({"年", "년"}.intersection(words))
    words = [word for word in words if word in MONTHS or not FILLERS.are_all_of(word)]
    if len(words) == 2 and words[0] == "mar" and words[1] in MONTHS:  # martes, mardi
        words = words[1:]
    if week := _week_of_month(tokens, words):
        return week
    if not words:
        if _is_list_of_numbers(text):
            return None
        if beside_clock and [len(number) for number in numbers] == [8]:
            numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
        mark = re.search(rf"(?<={_D})[-./]", text)
        return _numeric_date(numbers, year_first, mark[0] if mark else " ")
    if len(words) == 1 and (words[0] in MONTHS or (words[0] in ROMAN and len(numbers) == 2)):
        leads = not re.search(_D, text[: text.rfind(words[0])])
        return _named_date(numbers, MONTHS.get(words[0]) or ROMAN[words[0]], leads)
    return _period(numbers, words, text)


def _week_of_month(tokens: list[str], words: list[str]) -> DatePattern | None:
    """The pattern of such as "2021-02 W1", "1st week of Feb 2021" or "2021년02월1주"."""
    marks = [word for word in words if WEEK_MARKS.are_all_of(word)]
    months = [MONTHS[word] for word in words if word in MONTHS]
    numbers = {at: _digits(token) for at, token in enumerate(tokens) if re.match(_D, token)}
    if len(marks) != 1 or len(words) != 1 + len(months) or len(numbers) + len(months) != 3:
        return None
    mark, years = tokens.index(marks[0]), [at for at in numbers if len(numbers[at]) == 4]
    short = sorted((at for at in numbers if len(numbers[at]) <= 2), key=lambda at: abs(at - mark))
    if len(years) != 1 or len(short) != len(numbers) - 1 or not short:
        return None
    if len(short) == 2 and abs(short[0] - mark) == abs(short[1] - mark):  # "02 W1", or "1 W 02"
        short = short[::-1] if years[0] < mark else short
    month: Field = months[0] if months else numbers[short[1]]
    fields = numbers[years[0]], month, numbers[short[0]]
    return DatePattern({FIXED: fields}, in_weeks=True)


def _is_list_of_numbers(text: str) -> bool:
    """Whether the marks between the numbers are not a date's, as in "1,2,2024" or "1 12.25"."""
    joints = re.findall(f"(?<={_D})[ ,./-]+(?={_D})", text)
    return any("," in joint for joint in joints) or (" " in joints and len(set(joints)) > 1)


def _numeric_date(numbers: list[Digits], year_first: bool, mark: str) -> DatePattern | None:
    lengths = [len(number) for number in numbers]
    if len(numbers) == 2 and sorted(lengths) in ([1, 4], [2, 4]):
        month, year = sorted(numbers, key=len)
        return DatePattern({FIXED: (year, month, 1)}, Precision.MONTH)
    if lengths in ([1, 2], [2, 2]) and mark == "/":
        a, b = numbers
        orders = {"mdy": (b, a, 1)} | ({"ymd": (a, b, 1)} if len(a) == 2 else {})
        return DatePattern({**orders}, Precision.MONTH, style=mark)
    if len(numbers) != 3 or lengths[1] > 2:
        return None
    a, b, c = numbers
    if len(c) <= 2 and (len(a) == 4 or (year_first and len(a) == 2)):
        return DatePattern({FIXED: (a, b, c)}, style=YEAR_FIRST)
    if lengths == [3, 2, 2] and (mark == "/" or year_first):  # Taiwan counts years from 1912
        return DatePattern({FIXED: (a, b, c)}, era=1911)
    if len(a) > 2:
        return None
    readings: dict[str, tuple[Digits, Field, Field]] = {}
    if len(c) in (2, 4):
        readings = {"dmy": (c, b, a), "mdy": (c, a, b)}
    if len(a) == 2 and len(c) <= 2:
        readings["ymd"] = a, b, c
    return DatePattern(readings, style=mark) if readings else None


def _named_date(numbers: list[Digits], month: int, month_leads: bool) -> DatePattern | None:
    lengths = [len(number) for number in numbers]
    if lengths in ([2], [4]):
        return DatePattern({FIXED: (numbers[0], month, 1)}, Precision.MONTH, style="name")
    if sorted(lengths) in ([1, 4], [2, 4]):
        day, year = sorted(numbers, key=len)
        return DatePattern({FIXED: (year, month, day)}, style="name")
    if lengths not in ([1, 2], [2, 2]):
        return None
    a, b = numbers
    if month_leads:
        return DatePattern({FIXED: (b, month, a)}, style="name")
    return DatePattern({"dmy": (b, month, a), "ymd": (a, month, b)}, style="name")


def _period(numbers: list[Digits], words: list[str], text: str) -> DatePattern | None:
    """The pattern of a period such as 1960M01, 2020-W05, 1Q20, 2020H2 or IV квартал 2020."""
    part: Field
    romans = [ROMAN[word] for word in words if word in ROMAN]
    marks = [word for word in words if word not in ROMAN] or ["q"]
    if len(marks) != 1 or len(numbers) + len(romans) != 2 or not numbers:
        return None
    year = max(numbers, key=len)
    part = romans[0] if romans else min(numbers, key=len)
    size = 1 if isinstance(part, int) else len(part)
    if marks[0] in ("m", "w") and len(year) == 4 and size <= 2:
        precision = Precision.MONTH if marks[0] == "m" else Precision.WEEK
    elif size == 1 and len(year) in (2, 4) and QUARTER_MARKS.are_all_of(marks[0]):
        precision = Precision.QUARTER
    elif size == 1 and len(year) == 4 and marks[0] in ("h", "s") and "." not in text:
        precision = Precision.HALF_YEAR
    else:
        return None
    return DatePattern({FIXED: (year, part, 1)}, precision)
