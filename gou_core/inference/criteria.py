"""Information criteria: IC(m) = −2 logℓ + (m + 1) × parameters × φ.

φ is that of Schwarz (1978), Akaike (1974), Hannan and Quinn (1979), or Liu, Wu and Zidek (1997).
The default adds φ for each change's date, since the search chose that too.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

SIC_DATES = "sic_dates"
CRITERIA: dict[str, Callable[[int], float]] = {
    SIC_DATES: math.log,
    "sic": math.log,
    "aic": lambda n: 2.0,
    "hq": lambda n: 2 * math.log(math.log(n)),
    "lwz": lambda n: 0.299 * math.log(n) ** 2.1,
}
CALIBRATED = "calibrated"
NAMES = {
    SIC_DATES: "SIC with dates",
    "sic": "SIC",
    "aic": "AIC",
    "hq": "Hannan-Quinn",
    "lwz": "LWZ",
    CALIBRATED: "calibrated",
}


class Charges(NamedTuple):
    """What a criterion adds to −2 logℓ for each parameter, and for each change's date."""

    parameter: float
    date: float = 0.0

    @classmethod
    def of(cls, criterion: str, n: int) -> "Charges":
        each = CRITERIA[criterion](n)
        return cls(each, each if criterion == SIC_DATES else 0.0)

    def as_penalty(self, parameters: int) -> float:
        """The φ that charges a change of this many parameters as much."""
        return self.parameter + self.date / parameters


def penalty_name(penalty: str | float) -> str:
    """How a sentence names a penalty."""
    if not isinstance(penalty, str):
        return f"the penalty {penalty:g}"
    return "the calibrated penalty" if penalty == CALIBRATED else NAMES[penalty]
