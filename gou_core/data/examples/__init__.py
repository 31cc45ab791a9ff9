"""Small public-domain series, each with its credit and the settings that suit it."""

from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import pandas as pd

from gou_core import checks


@dataclass(frozen=True)
class Example:
    title: str
    credit: str
    notice: str
    settings: dict[str, Any]


# Links name an example, so its key and its numbers never change.
EXAMPLES = {
    "spread": Example(
        "Brent − WTI spread, monthly",
        "U.S. Energy Information Administration",
        "The two oils parted when U.S. output outgrew its pipelines, and closed up again.",
        {"min_length": 24},
    ),
    "nile": Example(
        "Nile at Aswan, yearly flow",
        "Cobb (1978), Biometrika 65",
        "The textbook change point: the flow drops after 1898.",
        {"sigma": "residual", "min_length": 10},
    ),
    "wti": Example(
        "WTI crude oil, daily",
        "U.S. Energy Information Administration",
        "2008 and 2014 stand out, but wild spells alone can look like that.",
        {"log": True, "min_length": 126, "start": "1993-03-18", "end": "2015-09-25"},
    ),
    "brent": Example(
        "Brent crude oil, monthly",
        "U.S. Energy Information Administration",
        "Two changes bracket the climb out of the 1990s. Lower h to 6 to catch the crashes.",
        {"log": True, "min_length": 12},
    ),
    "tbill": Example(
        "U.S. Treasury bill rate, quarterly",
        "Federal Reserve Bank of St. Louis (FRED)",
        "Wild years pass for new regimes. Try one σ for each regime, then local volatility.",
        {"min_length": 12},
    ),
    "sea": Example(
        "Pacific sea temperature, monthly",
        "U.S. National Oceanic and Atmospheric Administration",
        "Strong seasons and no change: the long-run level is a curve.",
        {"basis": "yearly:2", "sigma": "residual", "min_length": 60},
    ),
}


def load_example(name: str = "wti") -> pd.Series:
    """One of the public-domain series that come with the package.

    Parameters
    ----------
    name : "wti" (daily), "brent" (monthly), "spread" (monthly Brent − WTI), "tbill" (quarterly),
        "sea" (monthly) or "nile" (yearly)

    Returns
    -------
    A dated Series.
    """
    name = checks.one_of(name, EXAMPLES, "An example", "example")
    with files(__name__).joinpath(f"{name}.csv").open("rb") as file:
        return pd.read_csv(file, index_col=0, parse_dates=True).iloc[:, 0]
