"""The settings of a monitor, beside those of the model that it fits to the history."""

from dataclasses import dataclass

from gou_core.errors import InputError
from gou_core.settings import kinds
from gou_core.settings.declaration import Declared, setting

# Those of `Settings` that a monitor takes.
MODEL = ("log", "seasons", "lags", "hedge", "start", "end", "dt", "level", "replicates", "seed")

_LONGEST_HORIZON = 10_000_000


@dataclass(frozen=True)
class Monitoring(Declared):
    since: str | None = setting(
        None,
        kinds.Label(),
        "Watch since",
        "What comes before is the history.",
        "Monitor",
    )
    horizon: int = setting(
        250,
        kinds.Count("The horizon", 1),
        "Horizon",
        "The number of new values for which the level holds.",
        "Monitor",
    )

    def _check_together(self) -> None:
        if self.horizon > _LONGEST_HORIZON:
            raise InputError(f"The horizon can be at most {_LONGEST_HORIZON:,} steps.", "horizon")
