"""What follows a verdict's first line. The page, the report and the summary all tell it."""

from collections.abc import Sequence
from typing import NamedTuple

from gou_core.changes.inference.ramps import Ramp
from gou_core.changes.moves import largest, moves
from gou_core.changes.result import Result
from gou_core.changes.story import JUMP
from gou_core.changes.words.clauses import clauses_of, up_or_down
from gou_core.changes.words.happenings import Happening, happenings, of_move, when_it_moved
from gou_core.changes.words.now import now
from gou_core.changes.words.opinion import Opinion
from gou_core.changes.words.retelling import retold, same_regime
from gou_core.phrases import listed
from gou_core.present.dates import roughly_between, when

_MOST_NAMED = 2  # beside the strongest change
_AT_EQUAL_REGRESSORS = "The list compares levels at equal values of the regressors."
_WHAT_P_IS = "p is how often noise alone would look as strong."


class Account(NamedTuple):
    holds_up: str  # the verdict's second line
    now: str  # and its third
    happenings: list[Happening]
    remarks: str  # why the result differs, and what could have been missed
    is_checked: bool = False  # whether there was an opinion

    @property
    def footnote(self) -> str:
        return f"{self.remarks} {_WHAT_P_IS}".lstrip() if self.is_checked or self.happenings else ""

    @property
    def in_one_text(self) -> str:
        """The second line with the remarks, for a cell of a table."""
        return f"{self.holds_up} {self.remarks}".rstrip()


def account_of(result: Result, opinion: Opinion | str) -> Account:
    """Tell a result beside the opinion on it. A text in its place says why there is none."""
    if isinstance(opinion, str):
        found = moves(result)
        rows = [of_move(result, each) for each in found]
        return Account(opinion, now(result) + _on_a_fresh_move(result, found), rows, "")
    present = same_regime(
        result, opinion, max((0, *opinion.points, *result.model.known)), result.model.n
    )
    is_own = opinion.reverts and present is result.estimates[-1] and present.mean_reliable
    line = (_what_holds_up if opinion.changes else _what_is_there)(result, opinion)
    rest = [
        opinion.trend,
        _on_the_seasons(opinion),
        _AT_EQUAL_REGRESSORS if result.dataset.regressors and opinion.changes else "",
        _on_the_others(result, opinion),
        opinion.blind_spot,
    ]
    return Account(
        line,
        (now(result) if is_own else opinion.now) + _on_a_fresh_move(result, opinion.moves),
        happenings(result, opinion),
        " ".join(part for part in rest if part and part not in line),
        is_checked=True,
    )


def _what_holds_up(result: Result, opinion: Opinion) -> str:
    """The second line, if the opinion has changes. A count here would rival the first line's."""
    first, *others = (retold(result, opinion, each) for each in opinion.changes[: _MOST_NAMED + 2])
    sample = result.model.sample
    sure = first.p_text + (", borderline" if first.borderline else "")
    line = f"What holds up: {when(sample, first.point)}, {clauses_of(first.difference)[0]} ({sure})"
    if len(others) > _MOST_NAMED:
        return f"{line}, and more that are listed below."
    dates = [when(sample, point) for point in sorted(each.point for each in others)]
    return f"{line}; also {listed(dates)}." if dates else f"{line}."


def _what_is_there(result: Result, opinion: Opinion) -> str:
    """The second line, if no change holds up."""
    if result.change_points != result.model.known:
        opening = "None holds up" + ("" if opinion.moves else " as a lasting change")
        if _lacks_seasons(result, opinion):
            cycles = listed(opinion.seasons)
            return f"These are the seasons. With {cycles} there is no change ({opinion.p_text})."
    elif result.model.known or opinion.trend:
        opening = f"No {'other ' if result.model.known else ''}change holds up"
    else:
        opening = "No change holds up" if opinion.moves else "Noise alone could look like this"
    there = opinion.trend
    if move := largest([each for each in opinion.moves if not each.is_fresh], opinion.log):
        aside = ", seasons aside" if opinion.seasons else ""
        there = f"The largest lasting move{aside}: {_move_text(result, move)}."
    if not there and opinion.spells and (wildest := opinion.spells[0]).ratio > 1:
        there = f"The wildest spell ran from {roughly_between(result.model.sample, *wildest[:2])}."
    return f"{opening} ({opinion.p_text}). {there}".rstrip()


def _move_text(result: Result, move: Ramp) -> str:
    return f"{when_it_moved(result, move)}, {up_or_down((move.before, move.after))}"


def _on_a_fresh_move(result: Result, found: Sequence[Ramp]) -> str:
    if not (fresh := [each for each in found if each.is_fresh]):
        return ""
    return f" It is too early to tell whether this move lasts: {_move_text(result, fresh[-1])}."


def _lacks_seasons(result: Result, opinion: Opinion) -> bool:
    return bool(opinion.seasons and result.model.lacks_seasons)


def _on_the_seasons(opinion: Opinion) -> str:
    """The listed values are not the chart's, if seasons were taken off."""
    if not (opinion.seasons and (opinion.changes or opinion.moves)):
        return ""
    return f"The list describes the series less {listed(opinion.seasons)}."


def _on_the_others(result: Result, opinion: Opinion) -> str:
    """Why those of the result's change points that do not hold up are there."""
    holding = opinion.holding(result)
    others = [point for k, point in enumerate(result.change_points) if k not in holding]
    if _lacks_seasons(result, opinion):
        return ""
    unmatched = len(opinion.changes) + len(result.model.known) - len(holding)
    if len(others) <= unmatched:  # they may be the same changes, at other dates
        return ""
    near = opinion.reach // 4 + 1
    jumps = [each.point for each in opinion.changes if each.difference.kind == JUMP]
    spans = {
        "jump": [(at - result.min_length, at + result.min_length) for at in jumps],
        "large step": [(at, at) for at in opinion.shocks],
        "wild spell": [each[:2] for each in opinion.spells if each.ratio > 1],
    }
    shares = {
        name: sum(any(a - near <= at <= b + near for a, b in ends) for at in others) / len(others)
        for name, ends in spans.items()
    }
    are_several = len(others) > 1
    subject = f"the {'other ' if holding else ''}change point{'s' if are_several else ''}"
    if max(shares.values()) >= 1 / 2:
        names = [name for name, share in shares.items() if share >= 1 / 3]
        places = listed([f"{name}s" if are_several else f"a {name}" for name in names])
        return f"{subject.capitalize()} sit{'' if are_several else 's'} by {places}."
    noise = "Noise that carries over from step to step" if opinion.lags else "Noise alone"
    return f"{noise} can explain {subject}."
