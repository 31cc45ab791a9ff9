"""Names of the parts of a year or a day, in a column or across a header."""

import re
from functools import lru_cache

from gou_core.io.cells.calendar_words import MONTHS
from gou_core.io.cells.header_words import HOUR, INTERVAL, fold
from gou_core.io.cells.number_patterns import tidy

PERIODS_A_DAY = (24, 48, 96, 144, 288)
RUNS_INTO_NEW_YEAR = (
    "Each of the file's years runs on past December, and was taken to begin in the year that it "
    "names. If it ends there, the dates are a year late."
)

_INITIALS = "djfmamjjasondj"
# DJF is labelled by its middle month, and DJ by its second.
_SEASONS = {_INITIALS[at : at + size]: at + 1 for at in range(12) for size in (2, 3)}
_SEASONS |= {"winter": 1, "spring": 4, "summer": 7, "autumn": 10, "fall": 10}
_ZONES = re.compile(
    r"(?:utc|gmt)? ?[-+]\d\d?(?::?\d\d)?|utc|gmt|z|[cemw]es?t|mes?z|[bi]st|[acemnp][sd]t|ak[sd]t"
    r"|a[ce][sd]t|nz[sd]t|dst|std|summer|winter|(?:europe|america|asia|australia|us)/\w+"
)


def period_of_year(name: str) -> int | None:
    """The month that labels "March", "M03", "3月", "Q2", "H2", "DJF" or "Winter"."""
    word = fold(name).rstrip(".")
    if quarter := re.fullmatch(r"(?:q|t|qtr|quarter) ?0?([1-4])|([1-4])\.? ?(?:q|t|quartal)", word):
        return 3 * int(quarter[1] or quarter[2]) - 2
    if half := re.fullmatch(r"[hs]([12])", word):
        return 6 * int(half[1]) - 5
    if month := re.fullmatch(r"m(0?[1-9]|1[0-2])|(0?[1-9]|1[0-2])[月월]", word):
        return int(month[1] or month[2])
    return MONTHS.get(word) or _SEASONS.get(word)


@lru_cache(maxsize=1024)
def is_period_of_day(shape: str) -> bool:
    """Whether a shape is like "Hour 7", "HE07", "SP12", or "3B" or "2*" for a repeated hour."""
    found = re.fullmatch(r"([^\d]{0,24}?)[ _.-]?0{1,3} ?([ab*]?)", tidy(shape))
    if found is None:
        return False
    word, repeat = found.groups()
    return word == "h" or HOUR.are_in(word) or INTERVAL.are_in(word) or bool(repeat and not word)


def fills_a_day(periods: float) -> bool:
    """Whether so many periods make a day, give or take the hour by which the clocks change."""
    return any(abs(periods - usual) <= usual / 24 for usual in PERIODS_A_DAY)


def is_time_zone(name: str) -> bool:
    return _ZONES.fullmatch(fold(name)) is not None
