"""The list "What happened": changes that hold up, large lasting moves, near misses, spells."""

from typing import NamedTuple

from gou_core.analyses.detect.regimes import Estimates, level_is_seen
from gou_core.analyses.detect.result import Result
from gou_core.analyses.detect.story import JUMP
from gou_core.inference.calibration import p_text
from gou_core.inference.ramps import REPLICATES, Ramp
from gou_core.inference.volatility import Spell
from gou_core.present.changes import Clause, clauses_of, sized, up_or_down
from gou_core.present.dates import roughly_between, when
from gou_core.present.formatting import number
from gou_core.present.opinion import Change, Opinion
from gou_core.present.tables import TextTable
from gou_core.present.wording import half_life_of

_MOST_SPELLS = 2
_AROUND = 20  # observations, beside a move's own length


class Happening(NamedTuple):
    when: str
    kind: str
    what: str  # before and after, in the series' units
    how_sure: str
    first: int  # the observations that show it
    last: int
    is_firm: bool


def happenings(result: Result, opinion: Opinion) -> list[Happening]:
    def row(change: Change, sure: str, is_firm: bool) -> Happening:
        kind, around = change.difference.kind, 2 * opinion.reach
        return Happening(
            when(result.model.sample, change.point),
            kind.capitalize(),
            _in_full(change),
            f"{sure}{', barely' if change.borderline and is_firm else ''} ({change.p_text})"
            if change.p_text
            else sure,
            max(change.point - around, 0),
            min(change.point + around, result.model.n),
            is_firm,
        )

    wild = [each for each in opinion.spells if each.ratio > 1]
    return [
        *(row(retold(result, opinion, each), "Holds up", True) for each in opinion.changes),
        *(row(retold(result, opinion, each), "Known to you", True) for each in opinion.known),
        *(of_move(result, each) for each in opinion.moves if not _is_told(each, opinion)),
        *(row(e, "Borderline" if e.borderline else "Not proven", False) for e in opinion.nearly),
        *(
            _of_spell(result, opinion, each)
            for each in (wild or opinion.spells[::-1])[:_MOST_SPELLS]
        ),
    ]


def as_table(rows: list[Happening], note: str) -> TextTable:
    return TextTable(["When", "Kind", "What", "How sure"], [list(row[:4]) for row in rows], note)


def retold(result: Result, opinion: Opinion, change: Change) -> Change:
    """The change with the result's own level and half-life, for each regime that both have.

    Two models estimate them a little differently, and a page should show one value.
    """
    bounds = sorted((0, *opinion.points, *result.model.known, result.model.n))
    place = bounds.index(change.point)
    levels, half_lives = list(change.difference.levels or ()), list(change.half_lives)
    for side in (0, 1):
        own = same_regime(result, opinion, *bounds[place + side - 1 : place + side + 1])
        if own and levels and result.model.has_flat_levels:
            levels[side] = float(result.model.sample.in_data_units(own.long_run_mean))
        if own and half_lives:
            half_lives[side] = half_life_of(result, own.half_life)
    difference = change.difference._replace(levels=(levels[0], levels[1]) if levels else None)
    return change._replace(difference=difference, half_lives=half_lives)


def same_regime(result: Result, opinion: Opinion, start: int, end: int) -> Estimates | None:
    """The result's regime with about these ends, if it has one that shows a level."""
    for each in result.estimates:
        if max(abs(each.segment.start - start), abs(each.segment.end - end)) <= opinion.reach / 2:
            return each if level_is_seen(result.model, each) else None
    return None


def _in_full(change: Change) -> str:
    """What changed, less the kind's name. One with no size gets its half-lives or averages."""
    difference, clauses = change.difference, clauses_of(change.difference)
    if not any(clause.rest for clause in clauses):
        has_speeds = difference.speed and change.half_lives
        half_lives = Clause("half-life", f"from {' to '.join(change.half_lives)}")
        clauses.append(half_lives if has_speeds else sized(difference))
    first, *others = clauses
    return ", ".join(map(str, [first.rest if first.subject == difference.kind else first, *others]))


def _is_told(move: Ramp, opinion: Opinion) -> bool:
    """Whether the row of a change says as much: the move is short, and the change has its size."""
    return move.end - move.start <= opinion.reach and any(
        move.start - opinion.reach / 2 <= each.point <= move.end + opinion.reach / 2
        and (each.difference.levels or each.difference.kind == JUMP)
        for each in opinion.changes
    )


def when_it_moved(result: Result, move: Ramp) -> str:
    sample = result.model.sample
    if move.end == move.start + 1:
        return when(sample, move.end)
    return roughly_between(sample, move.start, move.end)


def of_move(result: Result, move: Ramp) -> Happening:
    how_often = p_text(move.p_value, REPLICATES)
    return Happening(
        when_it_moved(result, move),
        "Large move" if move.is_fresh else "Lasting move",
        up_or_down((move.before, move.after)),
        "Too early to tell" if move.is_fresh else f"Seen, not proven ({how_often})",
        max(2 * move.start - move.end - _AROUND, 0),
        min(2 * move.end - move.start + _AROUND, result.model.n),
        False,
    )


def _of_spell(result: Result, opinion: Opinion, spell: Spell) -> Happening:
    ending = "It led into a change" if spell.end in opinion.lasted else "It passed"
    return Happening(
        roughly_between(result.model.sample, spell.start, spell.end),
        "Wild spell" if spell.ratio > 1 else "Calm spell",
        f"steps {number(spell.ratio, 2)} times their usual size",
        ending if spell.end < result.model.n else "Too early to tell",
        spell.start,
        spell.end,
        False,
    )
