"""The settings of a monitor, beside those of the model that it fits to the history."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from gou_core.errors import InputError
from gou_core.settings import forms
from gou_core.settings.analysis import Settings, taken_by
from gou_core.settings.declaration import Declared, Taker, setting

_LONGEST_HORIZON = 10_000_000


@dataclass(frozen=True)
class Monitoring(Declared):
    since: str | None = setting(
        None,
        forms.DateOrLabel(),
        "Watch since",
        "Earlier values are the history.",
        "Monitor",
    )
    horizon: int = setting(
        250,
        forms.Count("The horizon", 1),
        "Horizon",
        "After so many new values the monitor renews itself.",
        "Monitor",
    )
    last_regime: bool = setting(
        False,
        forms.Switch(),
        "Learn from the last regime",
        "The history begins at its last change, if it has one.",
        "Monitor",
    )

    def _check_together(self) -> None:
        if self.horizon > _LONGEST_HORIZON:
            raise InputError(f"The horizon can be at most {_LONGEST_HORIZON:,} steps.", "horizon")


def inherited(settings: Settings, chosen: Collection[str]) -> dict[str, Any]:
    """What a monitor keeps of a fit's settings. It chooses anew what the fit chose, or lacks."""
    lacking = [name for name in ("seasons", "lags") if not getattr(settings, name)]
    kept = set(taken_by(Taker.MONITOR)) - {*chosen, *lacking}
    return {name: value for name, value in vars(settings).items() if name in kept}
