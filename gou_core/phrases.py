"""Pieces of sentences, for the reader's messages and for results alike."""

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], most: int | None = None) -> str:
    """Such as "a, b and c", or "a, b and 3 more"."""
    if most is not None and len(items) > most:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def printable_lines(*lines: str | None) -> str:
    """The lines that have text, each made `printable`."""
    return "\n".join(printable(line) for line in lines if line)


def printable(text: str) -> str:
    """One line with no control codes, whatever a user's file called its column."""
    return "".join(char if char.isprintable() else " " for char in text)
