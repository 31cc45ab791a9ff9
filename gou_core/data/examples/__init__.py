"""Small public-domain series, each with its credit and the settings that suit it."""

from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import pandas as pd

from gou_core import checks
from gou_core.errors import InputError


@dataclass(frozen=True)
class Example:
    title: str
    credit: str
    notice: str
    settings: dict[str, Any]
    against: str = ""  # the column that its first is set against, if it is a spread


# Links name an example, so its key and its numbers never change.
EXAMPLES = {
    "spread": Example(
        "Brent and WTI, monthly",
        "U.S. Energy Information Administration",
        "The two oils parted when U.S. output outgrew its pipelines, and closed up again.",
        {"min_length": 24},
        against="WTI",
    ),
    "nile": Example(
        "Nile at Aswan, yearly flow",
        "Cobb (1978), Biometrika 65",
        "The textbook change point: the flow drops after 1898.",
        {"min_length": 10},
    ),
    "wti": Example(
        "WTI crude oil, daily",
        "U.S. Energy Information Administration",
        "The crash of 2008 stands out, but a wild spell alone can look like that.",
        {"log": True, "min_length": 126, "start": "1993-03-18", "end": "2015-09-25"},
    ),
    "brent": Example(
        "Brent crude oil, monthly",
        "U.S. Energy Information Administration",
        "The crash of 2008 is a short regime of its own. Raise h to 12, and it is lost.",
        {"log": True, "min_length": 6},
    ),
    "tbill": Example(
        "Treasury bill rate, quarterly",
        "Federal Reserve Bank of St. Louis (FRED)",
        "Wild years pass for new regimes. Try one σ for each regime, then local volatility.",
        {"min_length": 12},
    ),
    "sea": Example(
        "Sea temperature, monthly",
        "U.S. National Oceanic and Atmospheric Administration",
        "Strong seasons and no change: the long-run level is a curve.",
        {"basis": "yearly:2", "min_length": 60},
    ),
    "peg": Example(
        "Made-up currency peg, daily",
        "simulated for this project",
        "A jump that lasts. The paper's model has no jumps, and builds a short regime after it.",
        {"min_length": 63},
    ),
    "calm": Example(
        "Made-up spread that calms down",
        "simulated for this project",
        "A change of volatility alone, which the paper's model does not look for.",
        {"min_length": 52},
    ),
    "desk": Example(
        "Seven made-up spreads, weekly",
        "simulated for this project",
        "Four were made to move in autumn 2020, two of them too faintly to show alone.",
        {"min_length": 26},
    ),
}


def load_example(name: str = "wti", column: str | None = None) -> pd.Series:
    """One of the public-domain series that come with the package.

    Parameters
    ----------
    name : "wti" (daily), "brent" (monthly), "spread" (monthly Brent − WTI), "tbill" (quarterly),
        "sea" (monthly), "nile" (yearly); or the made-up "peg" (a jump), "calm" (a change of
        volatility) and "desk" (seven weekly spreads)
    column : one of the "desk", or the leg "Brent" or "WTI" of the "spread"

    Returns
    -------
    A dated Series.
    """
    table = example_table(name)
    if column is not None:
        if column not in table:
            raise InputError(f"The example has the columns {', '.join(table.columns)}.", "column")
        return table[column]
    first = table.iloc[:, 0]
    if against := EXAMPLES[name.lower()].against:
        return (first - table[against]).rename(f"{first.name} − {against}")
    return first


def example_table(name: str) -> pd.DataFrame:
    name = checks.one_of(name, EXAMPLES, "An example", "example")
    with files(__name__).joinpath(f"{name}.csv").open("rb") as file:
        return pd.read_csv(file, index_col=0, parse_dates=True).astype(float)
