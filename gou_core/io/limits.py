"""How large a file may be."""

from dataclasses import dataclass

from gou_core.errors import InputError

NODE_CELLS = 3  # a list, a mapping or an element takes the memory of about this many cells
_WIDEST = 1_000_000


def check_width(cells: int) -> None:
    if cells > _WIDEST:
        raise InputError(f"A row has over {_WIDEST:,} cells. Put one observation on each line.")


@dataclass(frozen=True)
class ReadLimits:
    """The largest file (also after unpacking), the longest series and the most series."""

    max_bytes: int = 50 * 1024 * 1024
    max_observations: int = 1_000_000
    max_series: int | None = None

    @property
    def max_rows(self) -> int:
        return 4 * self.max_observations + 1000  # a long file has rows for several series

    @property
    def max_cells(self) -> int:
        return max(20_000_000, self.max_bytes // 3)

    def check_rows(self, count: int) -> None:
        if count > self.max_rows:
            raise InputError(
                f"The file has far more lines than the limit of {self.max_observations:,} "
                "observations. Keep one series, a shorter period or one value a day."
            )

    def check_cells(self, count: int, characters: int = 0) -> None:
        """Limit the parsed size, since a few bytes can stand for many cells or much text."""
        if count > self.max_cells or characters > 4 * self.max_bytes:
            raise InputError(
                "The file has too many fields, or too much text in them. Keep only the columns "
                "and dates you need, and save it as CSV."
            )

    def check_size(self, size: int, what: str = "The file") -> None:
        if size > self.max_bytes:
            raise InputError(
                f"{what} is larger than the limit of {self.max_bytes / 1024**2:.3g} MB. "
                "Keep only the columns and dates you need, and save it as CSV."
            )

    def check_observations(self, count: int) -> None:
        if count > self.max_observations:
            raise InputError(
                f"The series has more than the limit of {self.max_observations:,} observations. "
                "Keep a shorter period, or one value a day."
            )

    def check_series(self, count: int) -> None:
        if self.max_series is not None and count > self.max_series:
            raise InputError(
                f"The file has {count:,} series, more than the limit of {self.max_series:,}. "
                "Keep only those you need, or ask the server's owner to raise GOU_MAX_SERIES."
            )
