"""Day or month first: decided from the whole column, or put to the user."""

import re
from collections.abc import Callable

import numpy as np

from gou_core.io.dates.calendar_math import DAY, Stamps, steps_between, weekday
from gou_core.io.read_log import quoted
from gou_core.io.reading import AmbiguityError
from gou_core.settings.reading import DATE_ORDERS

Describe = Callable[[int], tuple[str, str]]  # a cell's place and text, from its position

_FEWEST_FOR_SPACING = 4
_HINTS = {
    "dmy": r"\b(?:dd|tt|jj|gg)\W?mm|\bday mon(?:th)? y",
    "mdy": r"\bmm\W?dd|^mon(?:th)? day y",
    "ymd": r"\b(?:yy|jj|aa)\W?mm",
}


def hinted_order(headings: tuple[str, ...]) -> tuple[str, str] | None:
    """The order that a heading such as "Date (dd/mm/yyyy)" names, and the reason to give."""
    text = " ".join(headings).lower()
    found = [order for order, hint in _HINTS.items() if re.search(hint, text)]
    return (found[-1], "The header says so.") if found else None


def choose_order(
    readings: dict[str, Stamps], tie_break: tuple[str, str] | None, describe: Describe
) -> tuple[str, str]:
    """The order to read the dates in, and the reason. Raises a question if nothing settles it.

    `tie_break`, an order with its reason, counts only if the dates themselves allow several.
    """
    valid = {order: ~np.isnat(stamps) for order, stamps in readings.items()}
    best = max(valid, key=lambda order: valid[order].sum())
    left = [order for order in valid if valid[order].sum() == valid[best].sum()]
    if {"dmy", "mdy"} <= set(valid) and best != "ymd":
        _refuse_mixed_orders(readings, describe)
    if len(left) == 1:
        others = np.logical_or.reduce([valid[order] for order in valid if order != best])
        proof = np.flatnonzero(valid[best] & ~others)
        if len(proof):
            return best, f"{quoted(describe(int(proof[0]))[1])} can be read in no other order."
        return best, "No other order makes dates of all the rows."
    if all(np.array_equal(readings[order], readings[best], equal_nan=True) for order in left):
        return best, "The other order gives the same dates."

    known = {order: readings[order][valid[order]] for order in left}
    disorder = min(map(turns, known.values()))  # disorder in every reading favours none
    faults = {order: 2 * (turns(s) - disorder) + _odd_steps(s) for order, s in known.items()}
    fewest = min(faults.values())
    days = len(np.unique(readings[best][valid[best]]))
    if days >= _FEWEST_FOR_SPACING:
        # Among irregular dates, a slightly smaller count of odd steps proves nothing.
        margin = 0 if fewest <= 0.1 * days else max(2, 0.25 * fewest)
        left = [order for order in left if faults[order] <= fewest + margin]
    if all(np.array_equal(readings[order], readings[left[0]], equal_nan=True) for order in left):
        return left[0], "Only this order spaces the dates evenly."
    if tie_break and tie_break[0] in left:
        return tie_break
    differ = np.logical_or.reduce([readings[order] != readings[left[0]] for order in left])
    position = int(np.argmax(differ & valid[left[0]]))
    place, text = describe(position)
    meanings = {order: _in_words(readings[order][position]) for order in left}
    raise _question(
        f"On {place}, {quoted(text)} may be {' or '.join(dict.fromkeys(meanings.values()))}, "
        "and the other dates do not settle it.",
        {order: f"{DATE_ORDERS[order]} ({meaning})" for order, meaning in meanings.items()},
    )


def has_day_before_month(usual: Stamps, swapped: Callable[[], Stamps]) -> bool:
    """Whether year-first dates make more sense `swapped` (year, day, month) than as `usual`."""
    valid = ~np.isnat(usual)
    some = usual[valid][:: 1 + len(usual) // 1000]
    if (some - some.astype("datetime64[M]") >= np.timedelta64(12, "D")).any():
        return False
    other = swapped()
    gained = (~np.isnat(other)).sum() - valid.sum()
    if gained or not valid.any():
        return bool(gained > 0 and turns(other[~np.isnat(other)]) <= turns(usual[valid]))
    # Written year-day-month, the firsts of months read as twelve days of January and a long gap.
    return valid.sum() > 12 and _odd_steps(other[valid]) == 0 < _odd_steps(usual[valid])


def consecutive_order(readings: dict[str, Stamps]) -> str | None:
    """The order that makes some rows consecutive days, if exactly one order does."""
    found = [
        order for order, days in readings.items() if (np.abs(steps_between(days)) == DAY).any()
    ]
    return found[0] if len(found) == 1 else None


def _refuse_mixed_orders(readings: dict[str, Stamps], describe: Describe) -> None:
    day_first, month_first = ~np.isnat(readings["dmy"]), ~np.isnat(readings["mdy"])
    only = np.flatnonzero(day_first & ~month_first), np.flatnonzero(month_first & ~day_first)
    fewer, more = sorted(map(len, only))
    if fewer and (fewer > 2 or more < 5 * fewer):  # one or two against many are slips
        (place, text), (other_place, other) = (describe(int(found[0])) for found in only)
        raise _question(
            f"The dates are in two orders: {quoted(text)} on {place} has the day first, and "
            f"{quoted(other)} on {other_place} the month. Rows that do not fit will be dropped.",
            {order: DATE_ORDERS[order] for order in ("dmy", "mdy")},
        )


def _question(problem: str, choices: dict[str, str]) -> AmbiguityError:
    ways = " or ".join(f"{order} ({DATE_ORDERS[order].lower()})" for order in choices)
    return AmbiguityError(
        f"{problem} Set the date order to {ways}.", "date_order", tuple(choices.items())
    )


def _in_words(stamp: np.datetime64) -> str:
    if np.isnat(stamp):
        return "no date"
    day = stamp.astype("datetime64[D]").item()
    return f"{day.day} {day:%B} {day.year}"


def turns(stamps: Stamps) -> int:
    """The number of steps against the main direction of the rows."""
    steps = steps_between(stamps)
    return int(min((steps > 0).sum(), (steps < 0).sum()))


def _odd_steps(stamps: Stamps) -> int:
    """The number of steps unlike the usual one. A weekend in weekday data is usual."""
    days = np.unique(stamps)
    steps = steps_between(days) // DAY
    if not len(steps):
        return 0
    usual = np.sort(steps)[(len(steps) - 1) // 2]
    weekdays = weekday(days)
    if usual == 1 and weekdays.max() < 5:
        steps[(steps == 3) & (weekdays[:-1] == 4)] = 1
    return int((np.abs(steps - usual) > 0.2 * usual).sum())
