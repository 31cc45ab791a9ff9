"""The verdict of a monitor or a screen."""

from typing import NamedTuple


class Verdict(NamedTuple):
    headline: str
    sentence: str

    def __str__(self) -> str:
        return f"{self.headline}. {self.sentence}"
