"""A fit's tables as LaTeX that needs no package."""

import re
import unicodedata
from collections.abc import Callable

from anyascii import anyascii

from gou_core.changes.result import Result
from gou_core.changes.testing import break_tests
from gou_core.changes.words import tables
from gou_core.changes.words.testing import break_table
from gou_core.phrases import printable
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
_WIDEST = 78  # characters that fit an article's line in this size
TABLES: dict[str, tuple[str, Callable[[Result], TextTable]]] = {
    "regimes": ("Regimes of", tables.regimes),
    "break_tests": (
        "Tests for changes in",
        lambda result: break_table(result, break_tests(result)),
    ),
}


def as_latex(result: Result, name: str) -> str:
    """A wide table is set in parts, one below the other, each with the first column."""
    title, table = TABLES[name][0], TABLES[name][1](result)
    caption = f"{title} {result.name}{', in logs' if result.settings.log else ''}."
    parts = [_tabular([table.header, *table.rows], columns) for columns in _parts(table)]
    return "\n".join(
        [
            r"\begin{table}",
            r"  \centering\scriptsize\setlength{\tabcolsep}{3pt}",
            rf"  \caption{{{_escaped(caption)} {_escaped(table.note)}}}",
            "\n  \\par\\medskip\n".join(parts),
            r"\end{table}",
            "",
        ]
    )


def _parts(table: TextTable) -> list[list[int]]:
    widths = [max(map(len, column)) + 1.5 for column in zip(table.header, *table.rows, strict=True)]
    parts = [[0]]
    for column in range(1, len(widths)):
        if sum(widths[each] for each in [*parts[-1], column]) > _WIDEST:
            parts.append([0])
        parts[-1].append(column)
    return parts


def _tabular(rows: list[list[str]], columns: list[int]) -> str:
    header, *body = (
        "    " + " & ".join(_escaped(row[k]) for k in columns) + r" \\" for row in rows
    )
    rule, opening = r"    \hline", rf"  \begin{{tabular}}{{{'r' * len(columns)}}}"
    return "\n".join([opening, rule, header, rule, *body, rule, r"  \end{tabular}"])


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
