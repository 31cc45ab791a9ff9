"""A monitor in words, and as plain values."""

from dataclasses import asdict
from typing import Any

from gou_core.changes.event import DRIFT, JUMP, VOLATILITY
from gou_core.changes.words import wording
from gou_core.changes.words.caveats.of_data import on_bad_values, unmatched
from gou_core.changes.words.clauses import from_to
from gou_core.data.labels import label_text
from gou_core.monitoring.band import Excursion
from gou_core.monitoring.history import FEWEST_STEPS, History
from gou_core.monitoring.history_traits import hides_memory
from gou_core.monitoring.sequential import FASTER, LEVEL, SLOWER
from gou_core.monitoring.signs import Move, far_outside, move_at, unconfirmed_move
from gou_core.monitoring.watch import KINDS, Alarm, Watch, excursion_of
from gou_core.phrases import counted, listed, printable
from gou_core.present.caveat import Caveat
from gou_core.present.dates import date_writer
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


def verdict(watch: Watch) -> Verdict:
    if alarm := watch.alarm:
        return Verdict(f"Alarm at {_date(watch, alarm.date)}", f"{what_changed(watch, alarm)}.")
    told = [_on_the_band(watch, left)] if (left := excursion_of(watch)) else []
    if move := unconfirmed_move(watch):
        told.insert(
            0,
            f"A large move {_move_text(watch, move)} is not yet confirmed. It raises the alarm "
            "if it lasts.",
        )
    if told := told or _near_miss(watch):
        return Verdict(NOT_YET, " ".join(told))
    end = _date(watch, watch.history.result.model.sample.labels[-1])
    if not watch.count:
        return Verdict(NOTHING_NEW, f"None has come since the history ended, at {end}.")
    text = f"No sign of a change in the {counted(watch.count, 'value')} after {end}."
    if far := far_outside(watch):
        text += (
            f" The last, {number(far.value)}, lies {'above' if far.value > far.upper else 'below'} "
            f"the predicted band of {number(far.lower)} to {number(far.upper)}, as a value now "
            "and then may."
        )
    return Verdict(QUIET, text)


def _near_miss(watch: Watch) -> list[str]:
    """A longer horizon has a higher threshold, and must not turn an alarm into "no sign"."""
    evidence = watch.trace[[DRIFT, VOLATILITY]].max(axis=1)
    if not evidence.max() >= _NEARLY:
        return []
    return [
        f"But at {_date(watch, evidence.idxmax())} the evidence came close, at "
        f"{min(evidence.max(), 0.99):.0%} of its threshold. A shorter horizon has a lower one."
    ]


def _on_the_band(watch: Watch, left: Excursion) -> str:
    return (
        f"But it left its band at {_date(watch, left.since)}: at {_date(watch, left.date)} it was "
        f"{number(left.value)}, far {'above' if left.value > left.upper else 'below'} the "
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
        f"{counted(watch.horizon, 'value')} ({span}). The history has {len(labels):,} "
        f"observations, from {_date(watch, labels[0])} to {_date(watch, labels[-1])}."
    )


def advice(watch: Watch) -> list[Caveat]:
    history, notes = watch.history, []
    if watch.expired and not (watch.alarm and watch.alarm.position < watch.horizon):
        late = "This alarm came after it, and may be chance. " if watch.alarm else ""
        notes.append(
            Caveat(
                f"The horizon of {counted(watch.horizon, 'value')} has passed, so the promise on "
                f"false alarms has ended. {late}To renew it, watch since a later date, or choose a "
                "longer horizon."
            )
        )
    if history.left_logs_at is not None:
        notes.append(
            Caveat(
                f"The value at {_date(watch, history.left_logs_at)} is 0 or less, so the monitor "
                "goes on without logs."
            )
        )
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
    return notes + [note for note in [unmatched(history.result)] if note]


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
        f"{text} Start it at {dates[-1]}, or learn from the last regime (last_regime=True, "
        "--last-regime).",
        {"start": label_text(sample.labels[history.changes[-1]])},
        "Do so",
    )


def summary(watch: Watch) -> str:
    lines = [str(verdict(watch)), promise(watch), *(f"Note: {n.text}" for n in advice(watch))]
    return "\n".join(map(printable, [*lines, model_line(watch)]))


def model_line(watch: Watch) -> str:
    rows = dict(wording.settings_rows(watch.history.result))
    shared = f", with {rows['In all regimes']}" if "In all regimes" in rows else ""
    trend = " Its trend is carried forward." if watch.history.slope else ""
    return f"Watching {rows['Series']}{shared}.{trend}"


def as_dict(watch: Watch) -> dict[str, Any]:
    history, trace = watch.history, watch.trace
    labels = history.result.model.sample.labels[history.start :]
    move, far = unconfirmed_move(watch), far_outside(watch)
    answer = {
        "column": history.result.dataset.column or history.result.name,
        "status": "alarm" if watch.alarm else "quiet",
        "state": watch.state,
        "outside": left._asdict() if (left := excursion_of(watch)) else None,
        "alarm": asdict(watch.alarm) if watch.alarm else None,
        "verdict": str(verdict(watch)),
        "unconfirmed_move": move._asdict() if move else None,
        "far_outside_band": far._asdict() if far else None,
        "bad_values": [{"date": k, "value": v} for k, v in watch.bad_values.items()],
        "history": {"first": labels[0], "last": labels[-1], "observations": len(labels)},
        "watched": watch.count,
        "horizon": watch.horizon,
        "level": watch.level,
        "expired": watch.expired,
        "evidence": trace[list(KINDS)].iloc[-1].to_dict() if watch.count else None,
        "notes": [note.text for note in advice(watch)],
    }
    return dict(plain(answer))
