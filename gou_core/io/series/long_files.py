"""Files that stack several series, with a column that names the series of each row."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from itertools import islice

import numpy as np
import pandas as pd

from gou_core.arrays import Integers
from gou_core.data.collection import distinct
from gou_core.errors import InputError
from gou_core.io.cells.grid import Cells
from gou_core.io.cells.header_words import SERIES, Rank, fold, is_long_name, rank, subject_of
from gou_core.io.cells.kinds import CellKind, kinds_of
from gou_core.io.cells.periods import is_time_zone
from gou_core.io.dates.times import Times
from gou_core.io.read_log import Offer, ReadLog, quoted, quoted_list
from gou_core.io.tables.table import Column, Table, only_one_with
from gou_core.settings.reading import NONE

_JOINT = " / "
_MOST_CANDIDATES = 12
_MOST_CHOICES = 2000


@dataclass(frozen=True, eq=False)
class Stack:
    """The division of a long table into series. `codes` gives each row's place in `names`."""

    columns: list[Column]
    codes: Integers
    names: list[str]
    written: list[str]  # `names`, but with numbers in place of their value labels

    @classmethod
    def of(cls, column: Column, rows: Integers) -> "Stack":
        codes, names = column.grid.factorized(column.index)
        codes, used = pd.factorize(codes[rows])
        written = [" ".join(names[code].split()) or "(blank)" for code in used]
        labels = column.grid.value_labels.get(column.index)
        names = distinct(labels.get(text) or text for text in written) if labels else written
        return cls([column], codes, names, written)

    def crossed(self, other: "Stack") -> "Stack":
        codes, pairs = pd.factorize(self.codes * len(other.names) + other.codes)
        left, right = np.divmod(pairs, len(other.names))
        names, written = (
            [first[a] + _JOINT + second[b] for a, b in zip(left, right, strict=True)]
            for first, second in ((self.names, other.names), (self.written, other.written))
        )
        return Stack(self.columns + other.columns, codes, names, written)

    @property
    def title(self) -> str:
        return _JOINT.join(column.name for column in self.columns)

    @cached_property
    def _exact(self) -> dict[str, int]:
        spellings = [*enumerate(self.names), *enumerate(self.written)]
        return {name: code for code, name in reversed(spellings)}

    @cached_property
    def _folded(self) -> dict[str, int]:
        return {fold(name): code for code, name in reversed(list(enumerate(self.names)))}

    @cached_property
    def spellings(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for name in self.names:
            found[fold(name)].append(name)
        return found

    @cached_property
    def members(self) -> list[Integers]:
        """For each series, the positions of its rows in the table."""
        return np.split(np.argsort(self.codes, kind="stable"), np.bincount(self.codes).cumsum())

    def find(self, name: str) -> int | None:
        code = self._exact[name] if name in self._exact else self._folded.get(fold(name))
        return only_one_with(name, self.names) if code is None else code


def find_stack(
    table: Table, times: Times | None, taken: list[Column], log: ReadLog
) -> Stack | None:
    """How the rows divide into series, if they do. `taken` are the columns of times and values."""
    given, wanted = log.options.series_column, log.options.column
    naming = log.once("naming", lambda _: _naming_columns(table))
    candidates = list(islice((c for c in naming if c not in taken), _MOST_CANDIDATES))
    stack = None
    if given is None:
        key = times, *candidates
        if times:
            stack = log.once(("repeats", key), lambda _: _by_repeats(table, times, candidates))
        if (
            wanted is not None
            and not table.find(wanted)
            and (not stack or stack.find(wanted) is None)
        ):
            holders = (_stack(table, (c,), log) for c in table.columns[:50] if c.has_names)
            holder = next((found for found in holders if found.find(wanted) is not None), None)
            stack = _narrowed(holder, stack, wanted)
        stack = stack or log.once(("named", key), partial(_by_name, table, times, candidates))
    elif given.lower() != NONE or table.find(given):
        names = [given] if table.find(given) else given.split(_JOINT)
        stack = _stack(table, tuple(table.require(name, "series_column") for name in names), log)
    if (
        stack
        and given is None
        and (counter := next(filter(_may_count_periods, stack.columns), None))
    ):
        log.warnings.append(
            f"The numbers in column {quoted(counter.name)} were taken to name different series. If "
            "they count the periods of a day, choose it as the time column."
        )
    if stack or given is not None:
        choices = {column.name: column.name for column in candidates} | {NONE: "None (one series)"}
        reason = "It tells apart the rows of different series."
        log.decide("series_column", stack.title if stack else NONE, choices, reason)
    return stack


def _stack(table: Table, columns: tuple[Column, ...], log: ReadLog) -> Stack:
    singles = (Stack.of(column, table.rows) for column in columns)
    return log.once(("stack", columns), lambda _: reduce(Stack.crossed, singles))


def _naming_columns(table: Table) -> list[Column]:
    return sorted(filter(_may_name_series, table.columns), key=lambda c: not c.has_names)


def _may_count_periods(column: Column) -> bool:
    numbers = column.finite if column.kind == CellKind.NUMBER else ()
    if len(numbers) == 0 or column.has_names or SERIES.are_in(column.title):
        return False
    return column.is_within(0, len(set(numbers)))


def _narrowed(holder: Stack | None, stack: Stack | None, wanted: str) -> Stack | None:
    """`holder`, which has the `wanted` name, unless that name covers several of `stack`."""
    if holder is None or stack is None:
        return holder or stack
    covered = np.unique(stack.codes[holder.codes == holder.find(wanted)])
    return holder if len(covered) == 1 else stack


def _may_name_series(column: Column) -> bool:
    texts = set(column.texts)
    if column.kind == CellKind.NUMBER and not column.has_names:
        is_code = SERIES.are_in(column.title) or rank(column.title) == Rank.UNKNOWN
        if not is_code or column.index > 50 or any("." in text for text in column.texts):
            return False
    elif not (column.has_names or column.kind == CellKind.DATE) or all(map(is_time_zone, texts)):
        return False
    return len(texts) > 1 and (column.has_names or len(texts) <= len(column.texts) / 2)


def _by_repeats(table: Table, times: Times, candidates: list[Column]) -> Stack | None:
    """The split by the columns that tell apart rows with equal times, if any columns do."""
    if not candidates:
        return None
    known = times.known
    moments = pd.factorize(times.keys[known])[0]

    def repeats(stack: Stack) -> int:
        return len(moments) - len(pd.unique(moments * len(stack.names) + stack.codes[known]))

    before = len(moments) - (int(moments.max(initial=-1)) + 1)
    if before < 0.1 * len(moments):
        candidates = [column for column in candidates if SERIES.are_in(column.title)]
    singles = [Stack.of(column, table.rows) for column in candidates] if before else []
    singles = [single for single in singles if len(single.names) <= len(moments) / 2]
    stack, left = None, before
    while singles and left > 0.02 * before:
        trials = [stack.crossed(single) if stack else single for single in singles]
        counts = [repeats(trial) for trial in trials]
        best = min(
            range(len(trials)),
            key=lambda i: (counts[i], len(trials[i].names), not SERIES.are_in(singles[i].title)),
        )
        if counts[best] > 0.8 * left or len(trials[best].names) > len(moments) / 2:
            break
        stack, left = trials[best], counts[best]
        del singles[best]
    if stack and left > 0.2 * before:  # a few of the series may have been entered twice
        twice = pd.Index(moments * len(stack.names) + stack.codes[known]).duplicated()
        return stack if 2 * len(set(stack.codes[known][twice])) < len(stack.names) else None
    return stack


def _by_name(
    table: Table, times: Times | None, candidates: list[Column], log: ReadLog
) -> Stack | None:
    """Split an undated table by a column named like "Ticker". A dated one gets a warning."""
    for column in candidates:
        if column.has_names and SERIES.are_all_of(column.title):
            labels = set(column.texts) - {""}
            if 1 < len(labels) <= len(column.texts) / 3:
                if times is None:
                    return Stack.of(column, table.rows)
                log.warnings.append(
                    f"Column {quoted(column.name)} names {quoted_list(sorted(labels), 3)}, but "
                    "their rows were read as one series. To read one of them, choose it as the "
                    "column."
                )
                choices = {NONE: "None (one series)", column.name: column.name}
                log.decide("series_column", NONE, choices, "No date occurs under two names.")
                break
    return None


def choose_series(
    stack: Stack, wanted: str | None, cells: Cells, times: Times | None, log: ReadLog
) -> tuple[int, list[str]]:
    """The code of the series to read, and the names of all that have times and values."""
    codes, names, listed = log.once((stack, cells, times), lambda _: _usable(stack, cells, times))
    code = None if wanted is None else stack.find(wanted)
    if wanted is not None and code is None:
        like = [name for name in names if fold(wanted) in fold(name).split(_JOINT)]
        raise InputError(
            f"There is no column or single series {quoted(wanted)}. "
            f"Choose one of {quoted_list(like or names)}.",
            "column",
        )
    reason = "It is the first series in the file."
    if code is None:
        ranks = _ranks(names)
        code = min(codes, key=lambda code: ranks[stack.names[code]])
        if code != codes[0]:
            reason = "Its name marks it as the price or value."
        likeliest = ranks[stack.names[code]]
        if rivals := [n for n in names if n != stack.names[code] and ranks[n] == likeliest]:
            log.guess(stack.names[code], rivals)
    if len(twins := stack.spellings[fold(stack.names[code])]) > 1:
        log.warnings.append(
            f"The file has both {quoted_list(twins, 3)}, which were read as separate series. If "
            "they are one, spell them alike."
        )
    log.decide("column", stack.names[code], listed, reason)
    return code, names


def _ranks(names: list[str]) -> dict[str, Rank]:
    """Each name's rank. A word beside a subject that no other name has may be there by chance."""
    subjects = Counter(map(subject_of, names))

    def is_chance(name: str) -> bool:
        is_telling = rank(name) > Rank.UNKNOWN and not is_long_name(name) and _JOINT not in name
        return bool(subject_of(name)) and subjects[subject_of(name)] == 1 and not is_telling

    return {name: Rank.UNKNOWN if is_chance(name) else rank(name) for name in names}


def _usable(stack: Stack, cells: Cells, times: Times | None) -> tuple[list[int], list[str], Offer]:
    """The codes, names and choices of the series that have at least two observations."""
    usable = (kinds_of(cells) == CellKind.NUMBER) & (times.known if times else True)
    counts = np.bincount(stack.codes[usable], minlength=len(stack.names))
    codes = np.flatnonzero(counts > 1).tolist() or [0]
    names = [stack.names[code] for code in codes]
    return codes, names, Offer({name: name for name in names[:_MOST_CHOICES]})
