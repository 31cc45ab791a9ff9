"""A note on a result, with the settings that would answer it."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Caveat:
    text: str
    remedy: dict[str, Any] = field(default_factory=dict)  # the settings that would remove it
    action: str = "Try it"  # the label of a button that applies them
