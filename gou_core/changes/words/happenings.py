"""The list "What happened": changes that hold up, large lasting moves, near misses, spells."""

from itertools import groupby
from typing import NamedTuple

from gou_core.changes.inference.ramps import REPLICATES, Ramp
from gou_core.changes.inference.volatility import Spell
from gou_core.changes.result import Result
from gou_core.changes.story import DRIFT, JUMP
from gou_core.changes.words.clauses import Clause, clauses_of, sized, up_or_down
from gou_core.changes.words.opinion import Change, Opinion
from gou_core.changes.words.retelling import retold
from gou_core.inference.calibration import p_text
from gou_core.phrases import counted
from gou_core.present.dates import roughly_between, when
from gou_core.present.formatting import number
from gou_core.present.text_table import TextTable

_MOST_SPELLS = 2
_AROUND = 20  # observations, beside a move's own length


class Happening(NamedTuple):
    when: str
    kind: str
    what: str  # before and after, in the series' units
    how_sure: str
    at: int  # the observation by which it is put in order
    shown_by: tuple[int, int]  # the first and last observation of a chart that shows it
    holds_up: bool = False


def happenings(result: Result, opinion: Opinion) -> list[Happening]:
    """A row an event, the most important first."""
    firm = (*opinion.changes, *opinion.known)
    owners = {
        move: _change_within(move, firm, opinion.reach) or _change_behind(result, move, firm)
        for move in opinion.moves
    }

    def row(change: Change, sure: str, holds_up: bool = False) -> Happening:
        told, around = retold(result, opinion, change), 2 * opinion.reach
        own = [move for move, owner in owners.items() if owner is change]
        kind, what = _in_full(told, has_move=bool(own))
        later = max(change.point, change.first) - told.point
        if told.difference.kind == JUMP and later > 0:
            what += f", {counted(later, 'step')} later"
        for _, one_way in groupby(own, key=lambda move: move.after > move.before):
            parts = list(one_way)
            whole = parts[0]._replace(end=parts[-1].end, after=parts[-1].after)
            what += _on_its_move(result, told, whole, opinion.reach)
        return Happening(
            when(result.model.sample, told.point),
            kind,
            what,
            f"{sure} ({change.p_text})" if change.p_text else sure,
            told.point,
            (max(told.point - around, 0), min(told.point + around, result.model.n)),
            holds_up,
        )

    wild = [each for each in opinion.spells if each.ratio > 1]
    return [
        *(row(e, f"Holds up{', barely' if e.borderline else ''}", True) for e in opinion.changes),
        *(row(each, "Known to you") for each in opinion.known),
        *(of_move(result, move) for move, owner in owners.items() if not owner),
        *(row(each, "Borderline" if each.borderline else "Not proven") for each in opinion.nearly),
        *(
            _of_spell(result, opinion, each)
            for each in (wild or opinion.spells[::-1])[:_MOST_SPELLS]
        ),
    ]


def in_order(rows: list[Happening]) -> list[Happening]:
    return sorted(rows, key=lambda row: row.at)


def as_table(rows: list[Happening], note: str) -> TextTable:
    cells = [list(row[:4]) for row in in_order(rows)]
    return TextTable(["When", "Kind", "What", "How sure"], cells, note)


def _in_full(change: Change, has_move: bool) -> tuple[str, str]:
    """The kind's plain name, and what changed. Lacking a size, it gets half-lives or averages."""
    difference, clauses = change.difference, clauses_of(change.difference)
    if not (has_move or any(clause.rest for clause in clauses)):
        has_speeds = difference.speed and change.half_lives
        half_lives = Clause("half-life", f"from {' to '.join(change.half_lives)}")
        clauses.append(half_lives if has_speeds else sized(difference))
    first, *others = clauses
    kind = first.title if difference.kind == DRIFT else difference.kind.capitalize()
    opening = first.rest if first.subject == kind.lower() else first
    return kind, ", ".join(map(str, [opening, *others]))


def _change_within(move: Ramp, changes: tuple[Change, ...], reach: int) -> Change | None:
    """The change that is one event with this move. One of level must go the same way.

    Any other must be nearer, since only its date ties it to the move.
    """
    for each in changes:
        agrees = _shift(each) * (move.after - move.before)
        if agrees >= 0 and move.holds(each.point, reach if agrees else reach // 4):
            return each
    return None


def _change_behind(result: Result, move: Ramp, changes: tuple[Change, ...]) -> Change | None:
    """The last change of drift before this move, if the move is part of its way to a new level."""
    earlier = [each for each in changes if each.point < move.end]
    last = max(earlier, key=lambda each: each.point, default=None)
    if last is None or last.difference.kind != DRIFT or move.is_fresh or not _shift(last):
        return None
    start, goal = last.difference.values
    done, further = ((value - start) / (goal - start) for value in (move.before, move.after))
    since = result.series.to_numpy()[last.point : move.start + 1]
    had_arrived = bool(((since - start) / (goal - start) >= 1).any())
    return last if 0 < done < further and (done + further) / 2 < 1 and not had_arrived else None


def _shift(change: Change) -> float:
    difference = change.difference
    is_shift = difference.kind == JUMP or difference.course
    before, after = difference.values if is_shift else difference.levels or (0, 0)
    return after - before


def _on_its_move(result: Result, change: Change, move: Ramp, reach: int) -> str:
    """What the move adds to a change's row: its size if the change lacks that, and its length."""
    if change.difference.course:
        return ""
    is_long = move.end - move.start > reach / 2
    span = f" ({when_it_moved(result, move)})" if is_long else ""
    if abs(_shift(change)) < abs(move.after - move.before) / 2:
        return f"; the series moved {up_or_down((move.before, move.after))}{span}"
    return f"; it took a while{span}" if is_long and change.difference.kind != JUMP else ""


def when_it_moved(result: Result, move: Ramp) -> str:
    sample = result.model.sample
    if move.end == move.start + 1:
        return when(sample, move.end)
    return roughly_between(sample, move.start, move.end)


def of_move(result: Result, move: Ramp) -> Happening:
    how_often, room = p_text(move.p_value, REPLICATES), move.end - move.start + _AROUND
    is_rare = move.p_value <= result.settings.level
    sure = "Not proven, though rare in a walk" if is_rare else "Seen, not proven"
    return Happening(
        when_it_moved(result, move),
        "Large move" if move.is_fresh else "Lasting move",
        up_or_down((move.before, move.after)),
        "Too early to tell" if move.is_fresh else f"{sure} ({how_often})",
        move.start,
        (max(move.start - room, 0), min(move.end + room, result.model.n)),
    )


def _of_spell(result: Result, opinion: Opinion, spell: Spell) -> Happening:
    ending = "It led into a change" if spell.end in opinion.lasted else "It passed"
    return Happening(
        roughly_between(result.model.sample, spell.start, spell.end),
        "Wild spell" if spell.ratio > 1 else "Calm spell",
        f"steps {number(spell.ratio, 2)} times their usual size",
        ending if spell.end < result.model.n else "Too early to tell",
        spell.start,
        (spell.start, spell.end),
    )
