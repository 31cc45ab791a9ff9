"""The regime table as LaTeX that needs no package."""

import re

from gou_core.analyses.detect.result import Result
from gou_core.present import tables
from gou_core.present.formatting import printable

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


def regimes_as_latex(result: Result) -> str:
    table = tables.regimes(result)
    caption = f"Regimes of {result.name}{', in logs' if result.settings.log else ''}."

    def line(cells: list[str]) -> str:
        return "    " + " & ".join(map(_escaped, cells)) + r" \\"

    return "\n".join(
        [
            r"\begin{table}",
            r"  \centering\scriptsize\setlength{\tabcolsep}{3pt}",
            rf"  \caption{{{_escaped(caption)} {_escaped(table.note)}}}",
            rf"  \begin{{tabular}}{{{'r' * len(table.header)}}}",
            r"    \hline",
            line(table.header),
            r"    \hline",
            *map(line, table.rows),
            r"    \hline",
            r"  \end{tabular}",
            r"\end{table}",
            "",
        ]
    )


def _escaped(text: str) -> str:
    return re.sub(r"(?<!\\)\$\$", "{}", printable(text).translate(_WRITTEN))
