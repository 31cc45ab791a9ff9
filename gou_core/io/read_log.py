"""The running record of one reading: decisions, dropped rows, warnings and notes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from gou_core.io.reading import Decision, Dropped
from gou_core.settings.declaration import declared
from gou_core.settings.reading import ReadOptions

NO_VALUE = "no value"

_LISTED_LINES = 5


@dataclass
class ReadLog:
    options: ReadOptions
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    dropped: list[Dropped] = field(default_factory=list)
    _decisions: dict[str, Decision] = field(default_factory=dict)

    def decide(
        self, option: str, value: str, choices: Mapping[str, str] | Iterable[str], reason: str
    ) -> None:
        labels = dict(choices) if isinstance(choices, Mapping) else {c: c for c in choices}
        labels.setdefault(value, value)
        if getattr(self.options, option) is not None:
            reason = "Set by you."
        pairs = tuple(labels.items())
        self._decisions[option] = Decision(
            option, declared(ReadOptions)[option].label, value, pairs, reason
        )

    def drop(self, reason: str, lines: NDArray[np.int64]) -> None:
        if len(lines):
            first = tuple(np.sort(lines)[:_LISTED_LINES].tolist())
            self.dropped.append(Dropped(reason, len(lines), first))

    def decided(self, option: str) -> str | None:
        return self._decisions[option].value if option in self._decisions else None

    def decisions(self) -> tuple[Decision, ...]:
        made = self._decisions
        return tuple(made[option] for option in declared(ReadOptions) if option in made)

    def copy(self) -> "ReadLog":
        lists = list(self.warnings), list(self.notes), list(self.dropped)
        return ReadLog(self.options, *lists, dict(self._decisions))


def quoted(text: str) -> str:
    """A file's text fit for a message: short, and with control codes spelled out."""
    return repr(text if len(text) <= 50 else text[:47] + "...")


def listed(names: Iterable[str], most: int = 12) -> str:
    everything = list(names)
    more = f" and {len(everything) - most:,} more" if len(everything) > most else ""
    return ", ".join(map(quoted, everything[:most])) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
