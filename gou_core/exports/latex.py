"""A fit's tables as LaTeX that needs no package."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import replace

from anyascii import anyascii

from gou_core.changes.result import Result
from gou_core.changes.sensitivity import settings_map
from gou_core.changes.testing import break_tests
from gou_core.changes.words import tables
from gou_core.changes.words.holding import map_table
from gou_core.changes.words.testing import break_table
from gou_core.phrases import printable
from gou_core.present.formatting import fixed
from gou_core.present.text_table import TextTable

_WRITTEN = str.maketrans(
    {char: f"\\{char}" for char in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "μ": r"$\mu$",
        "α": r"$\alpha$",
        "σ": r"$\sigma$",
        "ℓ": r"$\,\ell$",
        "±": r"$\pm$",
        "−": "$-$",
        "∞": r"$\infty$",
        "–": "--",
    }
    | {low: f"$_{digit}$" for digit, low in enumerate("₀₁₂₃₄₅₆₇₈₉")}
)


_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_SIGNS = {"≥": r"$\geq$", "≤": r"$\leq$", "×": r"$\times$", "≈": r"$\approx$", "—": "---", "’": "'"}
_ACCENTED = set("ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿŁłŒœčćšśžźżřńňěőűğş£€¥°")
# The characters that fit an article's line in each size.
_SIZES = {"scriptsize": 92, "tiny": 112}
_RULE = r"    \hline"
_FOLDED = set(tables.DETAILS) - {"Steps", "logℓ"}


def _regimes(result: Result) -> TextTable:
    table = tables.regimes(result, folded=True)
    return replace(table.only(set(table.header) - _FOLDED), note=table.note)


def _criterion(result: Result) -> TextTable:
    scores = result.criterion[["log_likelihood", "ic"]].itertuples()
    return TextTable(["m", "logℓ", "IC"], [[str(m), *map(fixed, row)] for m, *row in scores])


TABLES: dict[str, tuple[str, Callable[[Result], TextTable]]] = {
    "regimes": ("Regimes of", _regimes),
    "change_points": ("Change points of", tables.change_points),
    "criterion": ("The criterion for", _criterion),
    "map": ("Other settings for", lambda result: map_table(result, settings_map(result))),
    "break_tests": (
        "Tests for changes in",
        lambda result: break_table(result, break_tests(result)),
    ),
}


def as_latex(result: Result, name: str) -> str:
    """A table that is too wide is turned on its side, if that is narrower."""
    title, table = TABLES[name][0], TABLES[name][1](result)
    caption = f"{title} {result.name}{', in logs' if result.settings.log else ''}. {table.note}"
    rows = _with_errors_below([table.header, *table.rows])
    if _width(rows) > max(_SIZES.values()):
        turned = [list(column) for column in zip(table.header, *table.rows, strict=True)]
        rows = min(rows, _with_errors_below(turned), key=_width)
    size = next((name for name, most in _SIZES.items() if _width(rows) <= most), "tiny")
    header, *body = ("    " + " & ".join(map(_escaped, row)) + r" \\" for row in rows)
    lines = [
        r"\begin{table}",
        rf"  \centering\{size}\setlength{{\tabcolsep}}{{2pt}}",
        rf"  \caption{{{_escaped(caption.replace('± is', 'in brackets is').rstrip())}}}",
        rf"  \begin{{tabular}}{{{'r' * len(rows[0])}}}",
        *(_RULE, header, _RULE, *body, _RULE),
        r"  \end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _with_errors_below(rows: list[list[str]]) -> list[list[str]]:
    found = []
    for row in rows:
        values, _, errors = zip(*(cell.partition(" ± ") for cell in row), strict=True)
        found += [list(values), *([[e and f"({e})" for e in errors]] if any(errors) else [])]
    return found


def _width(rows: list[list[str]]) -> float:
    return sum(max(map(len, column)) + 1 for column in zip(*rows, strict=True))


def _escaped(text: str) -> str:
    return re.sub(r"(?<!\\)\$\$", "{}", "".join(map(_written, printable(text))))


def _written(char: str) -> str:
    """pdflatex's own fonts lack most scripts, which are then transliterated."""
    if ord(char) in _WRITTEN or char.isascii() or char in _ACCENTED:
        return char.translate(_WRITTEN)
    if char in _SIGNS:
        return _SIGNS[char]
    name = unicodedata.name(char, "").lower().replace("lamda", "lambda")
    word = name.rpartition(" ")[2].title() if char.isupper() else name.rpartition(" ")[2]
    if name.startswith("greek") and word in _GREEK.split():
        return f"$\\{word}$"
    return anyascii(char).translate(_WRITTEN) or "?"
