"""What a reader should know before trusting a result, the gravest first.

Each turns on something that the user alone can know. What the data can settle is a default instead.
"""

from collections.abc import Callable, Iterable

from gou_core.changes.result import Result
from gou_core.changes.words.caveats import of_data, of_fit
from gou_core.present.caveat import Caveat


def caveats(result: Result) -> list[Caveat]:
    return _found(
        result,
        [
            of_data.positions_or_labels,
            of_data.bad_values,
            of_data.known_beyond,
            of_data.unmatched,
            of_data.by_the_clock,
            of_data.by_period,
            of_data.logs_of_one_side,
            of_data.lacking,
            of_data.swapped_legs,
            of_data.stepped,
            of_fit.many_shifts,
            of_fit.near_an_end,
            of_fit.at_min_length,
            of_data.moved_dates,
            of_fit.rounding,
            of_data.undated,
        ],
    )


def model_warnings(result: Result) -> list[str]:
    """The caveats that the library also raises as warnings. They must be quick to check."""
    checks = [
        of_data.positions_or_labels,
        of_data.bad_values,
        of_data.unmatched,
        of_data.by_the_clock,
        of_data.by_period,
        of_data.lacking,
        of_data.swapped_legs,
        of_fit.rounding,
    ]
    return [each.text for each in _found(result, checks)]


def _found(result: Result, checks: Iterable[Callable[[Result], Caveat | None]]) -> list[Caveat]:
    return [caveat for check in checks if (caveat := check(result))]
