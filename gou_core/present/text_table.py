"""A table as text for reading."""

from collections.abc import Collection
from dataclasses import dataclass

from gou_core.phrases import printable


@dataclass(frozen=True)
class TextTable:
    header: list[str]
    rows: list[list[str]]
    note: str = ""

    def as_text(self, words: bool = False) -> str:
        """Numbers are set flush right, and `words` flush left."""
        lines, pad = [self.header, *self.rows], str.ljust if words else str.rjust
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        aligned = (printable("  ".join(map(pad, line, widths))).rstrip() for line in lines)
        return "\n".join([*aligned, self.note]).rstrip()

    def only(self, names: Collection[str]) -> "TextTable":
        kept = [k for k, name in enumerate(self.header) if name in names]
        header, *rows = ([line[k] for k in kept] for line in (self.header, *self.rows))
        return TextTable(header, rows)

    def as_markdown(self) -> str:
        lines = [self.header, ["---"] * len(self.header), *self.rows]
        return "\n".join([*(f"| {' | '.join(line)} |" for line in lines), "", self.note]).rstrip()
