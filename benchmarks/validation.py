"""Rewrites the figures in docs/validation.md. The argument is a file of Brent futures."""

import re
import subprocess
import sys
from pathlib import Path

_PAGE = Path(__file__).resolve().parents[1] / "docs" / "validation.md"
_HEADING = "## The figures\n\n"


def main(brent: str) -> None:
    command = [sys.executable, "-X", "utf8", "-m", "gou_core", "study", "--paper", "--brent", brent]
    figures = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
    figures = re.sub(r"### Case.*(?=### Brent)", "", figures, flags=re.DOTALL)  # the summary stays
    prose = _PAGE.read_text(encoding="utf-8").partition(_HEADING)[0]
    _PAGE.write_text(prose + _HEADING + figures, encoding="utf-8")


if __name__ == "__main__":
    if not any(sys.argv[1:]):
        sys.exit("Name a file of Brent futures: make validation BRENT=brent.csv")
    main(sys.argv[1])
