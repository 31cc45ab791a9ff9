"""The running record of one reading: decisions, dropped rows, warnings and notes."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from gou_core.io.reading import Choices, Decision, Dropped
from gou_core.settings.declaration import declared
from gou_core.settings.reading import ReadOptions

NO_VALUE = "no value"

_LISTED_LINES = 5

Done = TypeVar("Done")


class Offer(dict[str, str]):
    """A decision's choices, as labels by value, which many series share without a copy."""

    @cached_property
    def pairs(self) -> Choices:
        return tuple(self.items())


@dataclass
class ReadLog:
    options: ReadOptions
    warnings: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # the warnings that doubt no reading
    notes: list[str] = field(default_factory=list)
    dropped: list[Dropped] = field(default_factory=list)
    damage: str = ""  # the warning, if there is one, that the file may be damaged
    has_guessed: bool = False  # whether the choice of series was a guess
    has_guessed_layout: bool = False
    _decisions: dict[str, Decision] = field(default_factory=dict)
    _done: dict[object, tuple[Any, "ReadLog"]] = field(default_factory=dict)  # results of `once`

    def decide(
        self, option: str, value: str, choices: Mapping[str, str] | Iterable[str], reason: str
    ) -> None:
        if not isinstance(choices, Offer):
            choices = Offer(choices if isinstance(choices, Mapping) else {c: c for c in choices})
        pairs = choices.pairs if value in choices else (*choices.pairs, (value, value))
        if getattr(self.options, option) is not None:
            reason = "Set by you."
        self._decisions[option] = Decision(
            option, declared(ReadOptions)[option].label, value, pairs, reason
        )

    def drop(self, reason: str, lines: NDArray[np.int64]) -> None:
        if len(lines):
            first = tuple(np.sort(lines)[:_LISTED_LINES].tolist())
            self.dropped.append(Dropped(reason, len(lines), first))

    def guess(self, chosen: str, rivals: list[str]) -> None:
        self.has_guessed = True
        self.warnings.append(
            f"{quoted(chosen)} was a guess. You may want {quoted_list(rivals, 3)} instead: choose "
            "the column to be sure."
        )

    def warn(self, text: str, doubts_the_reading: bool) -> None:
        self.warnings.append(text)
        self.remarks += [] if doubts_the_reading else [text]

    def explain(self, option: str, reason: str) -> None:
        self._decisions[option] = replace(self._decisions[option], reason=reason)

    def decided(self, option: str) -> str | None:
        return self._decisions[option].value if option in self._decisions else None

    def choices(self, option: str) -> Choices:
        return self._decisions[option].choices if option in self._decisions else ()

    def decisions(self) -> tuple[Decision, ...]:
        made = self._decisions
        return tuple(made[option] for option in declared(ReadOptions) if option in made)

    def copy(self, **options: str | None) -> "ReadLog":
        own: dict[str, Any] = {
            name: copy(value) for name, value in vars(self).items() if name != "_done"
        }
        own["options"] = self.options.changed(**options)
        return replace(self, **own)

    def once(self, key: object, work: Callable[["ReadLog"], Done]) -> Done:
        """Run `work` once a file for each key, and repeat in this log what `work` logged."""
        if key not in self._done:
            own = ReadLog(self.options, _done=self._done)
            self._done[key] = work(own), replace(own, _done={})  # a cycle would hold memory
        outcome: Done
        outcome, own = self._done[key]
        self.warnings += own.warnings
        self.remarks += own.remarks
        self.notes += own.notes
        self.has_guessed |= own.has_guessed
        self._decisions |= {decision.option: decision for decision in own.decisions()}
        return outcome


def quoted(text: str) -> str:
    """A file's text fit for a message: short, and with control codes spelled out."""
    return repr(text if len(text) <= 50 else text[:47] + "...")


def quoted_list(names: Iterable[str], most: int = 12, count: int = 0) -> str:
    """The first `most` names, quoted. `count` is the total, if `names` are only some."""
    everything = list(names)
    count = count or len(everything)
    more = f" and {count - most:,} more" if count > most else ""
    return ", ".join(map(quoted, everything[:most])) + more


def gathered(said: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Merge the (series, message) pairs whose messages differ only in numbers and quotations."""
    alike: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for name, message in said:
        alike[re.sub(r"'.*?'|[-+]?\d[\d.,:e-]*|s\b", "", message)].append((name, message))
    messages = []
    for group in alike.values():
        (first, message), names = group[0], quoted_list((name for name, _ in group), 3)
        as_in = f"As in {quoted(first)}: " if any(text != message for _, text in group) else ""
        messages.append((names, as_in + message))
    return messages
