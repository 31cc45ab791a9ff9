"""A monitor in words, and as plain values."""

from dataclasses import asdict
from typing import Any

from gou_core.analyses.monitor.watch import Watch
from gou_core.data.labels import label_text
from gou_core.phrases import counted, listed, printable
from gou_core.present import wording
from gou_core.present.caveats import Caveat, unmatched
from gou_core.present.export.plain import plain
from gou_core.present.wording import Verdict

_SHORT_HISTORY = 100  # steps
_WHAT_CHANGED = {
    ("drift", True): "The series has drifted higher than its history predicts",
    ("drift", False): "The series has drifted lower than its history predicts",
    ("volatility", True): "The volatility rose",
    ("volatility", False): "The volatility fell",
}


def verdict(watch: Watch) -> Verdict:
    if alarm := watch.alarm:
        what = _WHAT_CHANGED[alarm.kind, alarm.upward]
        return Verdict(
            f"Alarm at {label_text(alarm.date)}",
            f"{what}, probably since {label_text(alarm.change_date)}.",
        )
    end = label_text(watch.history.result.model.sample.labels[-1])
    if not watch.count:
        return Verdict("Quiet", f"No value has come since the history ended, at {end}.")
    return Verdict(
        "Quiet", f"No sign of a change in the {counted(watch.count, 'value')} after {end}."
    )


def promise(watch: Watch) -> str:
    history = watch.history
    labels = history.result.model.sample.labels[history.start :]
    span = wording.span_of(history.result, watch.horizon)
    return (
        f"The chance of a false alarm is {100 * watch.level:.3g}% in "
        f"{counted(watch.horizon, 'value')} ({span}). The history has {len(labels):,} "
        f"observations, from {label_text(labels[0])} to {label_text(labels[-1])}."
    )


def advice(watch: Watch) -> list[Caveat]:
    history, notes = watch.history, []
    labels = history.result.model.sample.labels
    if watch.expired and not (watch.alarm and watch.alarm.position < watch.horizon):
        late = "This alarm came after it, and may be chance. " if watch.alarm else ""
        notes.append(
            Caveat(
                f"The horizon of {counted(watch.horizon, 'value')} has passed, so the promise on "
                f"false alarms has ended. {late}To renew it, watch since a later date, or choose a "
                "longer horizon."
            )
        )
    if history.changes:
        dates = [label_text(labels[point]) for point in history.changes]
        notes.append(
            Caveat(
                f"The history itself changed, at {listed(dates[-3:])}, so it is a poor guide to "
                f"what is usual. Start it at {dates[-1]}.",
                {"start": dates[-1]},
                "Do so",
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


def summary(watch: Watch) -> str:
    lines = [str(verdict(watch)), promise(watch), *(f"Note: {n.text}" for n in advice(watch))]
    return "\n".join(map(printable, [*lines, model_line(watch)]))


def model_line(watch: Watch) -> str:
    rows = dict(wording.settings_rows(watch.history.result))
    shared = f", with {rows['In all regimes']}" if "In all regimes" in rows else ""
    return f"Watching {rows['Series']}{shared}."


def as_dict(watch: Watch) -> dict[str, Any]:
    history, trace = watch.history, watch.trace
    labels = history.result.model.sample.labels[history.start :]
    answer = {
        "column": history.result.name,
        "status": "alarm" if watch.alarm else "quiet",
        "alarm": asdict(watch.alarm) if watch.alarm else None,
        "history": {"first": labels[0], "last": labels[-1], "observations": len(labels)},
        "watched": watch.count,
        "horizon": watch.horizon,
        "level": watch.level,
        "expired": watch.expired,
        "evidence": trace[["drift", "volatility"]].iloc[-1].to_dict() if watch.count else None,
        "notes": [note.text for note in advice(watch)],
    }
    return dict(plain(answer))
