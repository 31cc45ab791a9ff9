"""What `monitor` returns: a watch with the methods that users call on it."""

import warnings
from typing import Any

from gou_core.errors import ModelWarning
from gou_core.monitoring import words
from gou_core.monitoring.figures import monitor_figure
from gou_core.monitoring.history import History
from gou_core.monitoring.watch import Watch
from gou_core.present.theme import as_plotly


class Monitor(Watch):
    """Watches new values for a change. `monitor` and `Fit.monitor` make one.

    `alarms` has each alarm so far, with its position, date, kind and change_date. `count` is
    the number of new values so far, and `state` says in a word how they have behaved.
    """

    @property
    def notes(self) -> tuple[str, ...]:
        """Advice on the history."""
        return tuple(note.text for note in words.advice(self))

    def summary(self) -> str:
        """What `gou monitor` prints."""
        return words.summary(self)

    def to_dict(self) -> dict[str, Any]:
        """What `gou monitor --json` prints."""
        return words.as_dict(self)

    def plot(self) -> Any:
        """The series in its band, above the evidence, as a plotly Figure."""
        return as_plotly(monitor_figure(self))

    def __repr__(self) -> str:
        return f"<Monitor: {words.verdict(self)}>"


def warned_monitor(history: History) -> Monitor:
    watch = Monitor(history)
    for note in watch.notes:
        warnings.warn(note, ModelWarning, stacklevel=3)
    return watch
