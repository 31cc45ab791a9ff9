"""Information criteria: IC(m) = −2 logℓ + (m + 1) × parameters × φ.

φ is that of Schwarz (1978), Akaike (1974), Hannan and Quinn (1979), or Liu, Wu and Zidek (1997).
"""

import math
from collections.abc import Callable

CRITERIA: dict[str, Callable[[int], float]] = {
    "sic": math.log,
    "aic": lambda n: 2.0,
    "hq": lambda n: 2 * math.log(math.log(n)),
    "lwz": lambda n: 0.299 * math.log(n) ** 2.1,
}
CALIBRATED = "calibrated"
NAMES = {"sic": "SIC", "aic": "AIC", "hq": "Hannan-Quinn", "lwz": "LWZ", CALIBRATED: "calibrated"}


def penalty_name(penalty: str | float) -> str:
    """How a sentence names a penalty."""
    if not isinstance(penalty, str):
        return f"the penalty {penalty:g}"
    return "the calibrated penalty" if penalty == CALIBRATED else NAMES[penalty]
