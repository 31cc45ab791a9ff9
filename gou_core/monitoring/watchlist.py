"""Many monitors in words, and as plain values. A text in place of one says why there is none."""

from collections.abc import Mapping
from typing import Any

from gou_core.monitoring import words as monitoring
from gou_core.monitoring.running import position_from
from gou_core.monitoring.watch import ALARM, OUTSIDE, Watch
from gou_core.phrases import counted, printable

Outcomes = Mapping[str, Watch | str]


def summary(outcomes: Outcomes, level: float, horizon: int, new_since: str | None = None) -> str:
    """A line for each series, with the alarms first, and then their notes."""
    watches = {name: each for name, each in outcomes.items() if isinstance(each, Watch)}
    starts = {name: position_from(watch, new_since) for name, watch in watches.items()}
    states = {name: watch.state_from(starts[name]) for name, watch in watches.items()}
    alarms, outside = ([k for k, state in states.items() if state == s] for s in (ALARM, OUTSIDE))
    left = f" {len(outside):,} more left the predicted band." if outside else ""
    lines = [
        f"Alarms in {len(alarms):,} of {len(watches):,} series.{left} The chance of any false "
        f"alarm is {100 * level:.3g}% in each {counted(horizon, 'value')}.",
        "",
    ]
    width = max(len(printable(name)) for name in outcomes)
    for name in dict.fromkeys([*alarms, *outside, *outcomes]):
        told = (
            monitoring.verdict(watches[name], starts[name])
            if name in watches
            else f"Refused. {outcomes[name]}"
        )
        lines.append(f"{printable(name):<{width}}  {told}")
    notes = [
        f"Note on {name}: {note.text}"
        for name, watch in watches.items()
        for note in monitoring.advice(watch)
    ]
    return "\n".join(map(printable, [*lines, "", *notes])).rstrip()


def as_records(outcomes: Outcomes, new_since: str | None = None) -> list[dict[str, Any]]:
    """A series that has no new value has no state."""
    return [
        monitoring.as_dict(each, position_from(each, new_since))
        | {"column": name, "error": None}
        | ({} if each.count else {"state": None})
        if isinstance(each, Watch)
        else {"column": name, "state": None, "alarm": None, "error": each}
        for name, each in outcomes.items()
    ]
