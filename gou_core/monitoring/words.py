"""A monitor in words, and as plain values."""

from dataclasses import asdict
from itertools import pairwise
from typing import Any

from gou_core.changes.event import DRIFT, JUMP, VOLATILITY
from gou_core.changes.words import wording
from gou_core.changes.words.caveats.of_data import on_bad_values, unmatched
from gou_core.changes.words.clauses import from_to, up_or_down
from gou_core.data.labels import label_text
from gou_core.data.spread import FITTED
from gou_core.monitoring.history import FEWEST_STEPS, History
from gou_core.monitoring.history_traits import hides_memory
from gou_core.monitoring.news import (
    Excursion,
    Move,
    excursion,
    largest_move,
    move_at,
    unconfirmed_move,
)
from gou_core.monitoring.sequential import FASTER, LEVEL, SLOWER
from gou_core.monitoring.stage import KINDS, Alarm
from gou_core.monitoring.watch import LEARNS_FROM, Watch
from gou_core.phrases import counted, listed, printable
from gou_core.present.caveat import Caveat
from gou_core.present.dates import date_writer, roughly_between
from gou_core.present.formatting import number
from gou_core.present.plain import plain
from gou_core.present.verdict import Verdict

QUIET, NOT_YET, NOTHING_NEW = "Quiet", "No alarm yet", "No new value"

_SHORT_HISTORY = 100  # steps
_NEARLY = 0.85  # of the threshold
_SPEEDS = {
    FASTER: "reverts faster than in its history",
    SLOWER: "reverts more slowly than in its history",
}


def verdict(watch: Watch, start: int = 0) -> Verdict:
    """On what came at the position `start` or later. The newest alarm leads."""
    alarms = [each for each in watch.alarms if each.position >= start]
    # While a new regime is learnt, the band is still the old one's.
    later = (
        each.shown_from for each in watch.stages if alarms and each.shown_from > alarms[-1].position
    )
    told = []
    if move := unconfirmed_move(watch, start):
        told.append(
            f"A large move {_move_text(watch, move)} is not yet confirmed. It raises an alarm if "
            "it lasts."
        )
    if left := excursion(watch, next(later, watch.count) if alarms else start):
        told.append(f"{'Later' if alarms else 'But'} {_on_the_band(watch, left)}")
    if alarms:
        told.insert(0, f"{what_changed(watch, alarms[-1])}.")
        return Verdict(f"Alarm at {_date(watch, alarms[-1].date)}", " ".join(told))
    if told:
        return Verdict(NOT_YET, " ".join(told))
    end = _date(
        watch, watch.values.index[start - 1] if start else watch.history.result.series.index[-1]
    )
    if watch.count == start:
        return Verdict(
            NOTHING_NEW, f"None has come since {'' if start else 'the history ended, at '}{end}."
        )
    sign = "Nothing new" if start else "No sign of a change"
    text = f"{sign} in the {counted(watch.count - start, 'value')} after {end}."
    evidence = watch.trace[[DRIFT, VOLATILITY]].max(axis=1)
    if not start and evidence.max() >= _NEARLY:
        text += (
            f" At {_date(watch, evidence.idxmax())} the evidence came close, at "
            f"{min(evidence.max(), 0.99):.0%} of its threshold."
        )
    return Verdict(QUIET, text)


def also_seen(watch: Watch, start: int = 0) -> list[str]:
    """The lines below the verdict: the earlier alarms, the newest first, and the largest move."""
    lines = [
        f"Earlier alarm at {_date(watch, each.date)}. {what_changed(watch, each)}."
        for each in watch.alarms[-2::-1]
        if each.position >= start
    ]
    if watch.count > start and (found := largest_move(watch, start)):
        model, move = found
        when = roughly_between(model.sample, *move.span)
        lines.append(f"The largest move while watched: {when}, {up_or_down(move.values)}.")
    return lines


def _on_the_band(watch: Watch, left: Excursion) -> str:
    return (
        f"it left its band at {_date(watch, left.since)}: at {_date(watch, left.date)} it was "
        f"{number(left.value)}, {'above' if left.value > left.upper else 'below'} the "
        f"predicted band of {number(left.lower)} to {number(left.upper)}."
        + (" It is back inside now." if left.is_back else "")
    )


def what_changed(watch: Watch, alarm: Alarm) -> str:
    if alarm.kind == JUMP:
        move = move_at(watch, alarm.change_position)
        return f"The series jumped {_move_text(watch, move)}, and did not come straight back"
    rose = "rose" if alarm.upward else "fell"
    speed = next((_SPEEDS[each] for each in alarm.suspects if each in _SPEEDS), None)
    if alarm.kind == VOLATILITY:
        what = f"The volatility {rose}"
    elif not speed:
        side = "higher" if alarm.upward else "lower"
        what = f"The series has drifted {side} than its history predicts"
    else:
        what = (
            f"Its level {rose}, or it {speed}" if LEVEL in alarm.suspects else f"The series {speed}"
        )
    return f"{what}, probably since {_date(watch, alarm.change_date)}"


def _move_text(watch: Watch, move: Move) -> str:
    return f"{from_to((move.before, move.after))} at {_date(watch, move.date)}"


def _date(watch: Watch, label: Any) -> str:
    return date_writer(watch.history.result.model.sample.labels)(label)


def promise(watch: Watch) -> str:
    history = watch.history
    labels = history.result.model.sample.labels[history.start :]
    span = wording.span_of(history.result, watch.horizon)
    return (
        f"The chance of a false alarm is {100 * watch.level:.3g}% in "
        f"each {counted(watch.horizon, 'value')} ({span}). The history has {len(labels):,} "
        f"observations, from {_date(watch, labels[0])} to {_date(watch, labels[-1])}."
        f"{' It begins at the last change before then.' if history.start else ''}"
    ) + _on_renewal(watch)


def _on_renewal(watch: Watch) -> str:
    if watch.is_learning:
        return f" Until it has {LEARNS_FROM} values of the new regime, it alarms for jumps alone."
    if not (at := watch.stages[-1].shown_from):
        return ""
    return f" It was last renewed from the values seen at {_date(watch, watch.values.index[at])}."


def advice(watch: Watch) -> list[Caveat]:
    history, notes = watch.history, []
    ends = [b.shown_from for a, b in pairwise(watch.stages) if a.is_in_logs > b.is_in_logs]
    for date in watch.values.index[ends]:
        text = (
            f"The value at {_date(watch, date)} is 0 or less, so the monitor goes on without logs."
        )
        notes.append(Caveat(text))
    sample = history.result.model.sample
    past = sample.series.iloc[sample.left_out[sample.left_out >= history.start]]
    for values, where in ((watch.bad_values, ""), (past, " in the history")):
        notes += filter(None, [on_bad_values(values, sample.labels, where)])
    if history.changes:
        notes.append(_changed_itself(history))
    if hides_memory(history.design, history.start):
        notes.append(
            Caveat(
                "The history's noise hides a slow memory, as in small counts or noisy quotes. "
                "False alarms may be two or three times as likely as promised."
            )
        )
    if (steps := history.result.model.n - history.start) < _SHORT_HISTORY:
        notes.append(
            Caveat(
                f"The history is short, at {steps + 1} observations, so only a large change will "
                f"show. {_SHORT_HISTORY} or more do better."
            )
        )
    if sample.spread and history.result.settings.hedge == FITTED:
        ratio = number(sample.spread.hedge, 4)
        notes.append(
            Caveat(f"The hedge ratio, {ratio}, is fitted to the history alone, and then held.")
        )
    return [*notes, *filter(None, [unmatched(history.result)])]


def _changed_itself(history: History) -> Caveat:
    sample = history.result.model.sample
    dates = list(map(date_writer(sample.labels), sample.labels_at(history.changes)))
    text = (
        f"The history itself changed, at {listed(dates[-3:])}, so it is a poor guide to what is "
        "usual."
    )
    if sample.n - history.changes[-1] < FEWEST_STEPS:
        return Caveat(f"{text} Too little has come since to learn from: start watching later.")
    return Caveat(
        f"{text} Start it at {dates[-1]}, or learn from the last regime.",
        {"start": label_text(sample.labels[history.changes[-1]])},
        "Do so",
    )


def summary(watch: Watch, start: int = 0) -> str:
    lines = [str(verdict(watch, start)), *also_seen(watch, start), promise(watch)]
    lines += [f"Note: {note.text}" for note in advice(watch)]
    return "\n".join(map(printable, [*lines, model_line(watch)]))


def model_line(watch: Watch) -> str:
    rows = dict(wording.settings_rows(watch.history.result))
    shared = f", with {rows['In all regimes']}" if "In all regimes" in rows else ""
    trend = " Its trend is carried forward." if watch.history.slope else ""
    return f"Watching {rows['Series']}{shared}.{trend}"


def as_dict(watch: Watch, start: int = 0) -> dict[str, Any]:
    history, trace = watch.history, watch.trace
    labels = history.result.model.sample.labels[history.start :]
    move, left = unconfirmed_move(watch, start), excursion(watch, start)
    alarms = [asdict(each) for each in watch.alarms if each.position >= start]
    answer = {
        "column": history.result.dataset.column or history.result.name,
        "state": watch.state_from(start),
        "outside": left._asdict() if left else None,
        "alarm": alarms[0] if alarms else None,
        "alarms": alarms,
        "verdict": str(verdict(watch, start)),
        "also_seen": also_seen(watch, start),
        "unconfirmed_move": move._asdict() if move else None,
        "bad_values": [{"date": k, "value": v} for k, v in watch.bad_values.items()],
        "history": {"first": labels[0], "last": labels[-1], "observations": len(labels)},
        "watched": watch.count,
        "horizon": watch.horizon,
        "level": watch.level,
        "evidence": trace[list(KINDS)].iloc[-1].to_dict() if watch.count else None,
        "notes": [note.text for note in advice(watch)],
    }
    return dict(plain(answer))
