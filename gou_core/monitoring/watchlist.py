"""Many monitors in words, and as plain values. A text in place of one says why there is none."""

from collections.abc import Mapping
from typing import Any

from gou_core.monitoring import words as monitoring
from gou_core.monitoring.watch import Watch
from gou_core.phrases import counted, printable

Outcomes = Mapping[str, Watch | str]


def summary(outcomes: Outcomes, level: float, horizon: int) -> str:
    """A line for each series, with the alarms first, and then their notes."""
    watches = {name: each for name, each in outcomes.items() if isinstance(each, Watch)}
    alarms = [name for name, watch in watches.items() if watch.alarm]
    outside = [name for name, watch in watches.items() if watch.state == "outside"]
    left = f" {len(outside):,} more left the predicted band." if outside else ""
    lines = [
        f"Alarms in {len(alarms):,} of {len(watches):,} series.{left} The chance of any false "
        f"alarm is {100 * level:.3g}% in {counted(horizon, 'value')}.",
        "",
    ]
    width = max(len(printable(name)) for name in outcomes)
    for name in dict.fromkeys([*alarms, *outside, *outcomes]):
        told = (
            monitoring.verdict(watches[name]) if name in watches else f"Refused. {outcomes[name]}"
        )
        lines.append(f"{printable(name):<{width}}  {told}")
    notes = [
        f"Note on {name}: {note.text}"
        for name, watch in watches.items()
        for note in monitoring.advice(watch)
    ]
    return "\n".join(map(printable, [*lines, "", *notes])).rstrip()


def as_records(outcomes: Outcomes) -> list[dict[str, Any]]:
    """A series that has no new value has no state."""
    return [
        monitoring.as_dict(each)
        | {"column": name, "error": None, "state": each.state if each.count else None}
        if isinstance(each, Watch)
        else {"column": name, "status": "refused", "state": None, "alarm": None, "error": each}
        for name, each in outcomes.items()
    ]
