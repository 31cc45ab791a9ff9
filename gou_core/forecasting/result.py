"""What `outlook` returns: simulated futures, with the methods that users call on them."""

import warnings
from functools import cached_property
from typing import Any

import pandas as pd

from gou_core.errors import ModelWarning
from gou_core.forecasting import levels, words
from gou_core.forecasting.as_json import outlook_as_dict
from gou_core.forecasting.figures import fan_figure, record_figure
from gou_core.forecasting.futures import Futures
from gou_core.forecasting.levels import Arrival
from gou_core.forecasting.parameters import parameters
from gou_core.forecasting.record import Record
from gou_core.present.theme import as_plotly


class Outlook:
    """What may come next. `outlook` and `Fit.outlook` make one. It is no advice to trade."""

    def __init__(self, futures: Futures) -> None:
        self._futures = futures

    @property
    def ranges(self) -> pd.DataFrame:
        """The median and the 50%, 80% and 95% ranges, from the last observation on."""
        return self._futures.ranges.copy()

    @property
    def paths(self) -> pd.DataFrame:
        """A column a future, in the series' units. Every answer is read from these."""
        return pd.DataFrame(self._futures.values, self._futures.labels)

    @property
    def parameters(self) -> pd.Series:
        """A plain OU process for today: level, alpha, half_life, sigma and sigma_now.

        Time is in years. The level is in the series' units, and σ in logs if they are taken. The
        process is the default fit's last regime. The first three are NaN unless that reverts.
        """
        return pd.Series(parameters(self._futures.learnt)._asdict())

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know before trusting it."""
        return tuple(words.notes(self._futures))

    def chance(
        self, above: float | None = None, below: float | None = None, touch: bool = False
    ) -> float:
        """The chance of ending `above` or `below` a level, or with `touch` of passing it.

        With both it is the chance of either, or of lying between them if `above` is the lower.
        """
        return levels.chance(self._futures, above, below, touch)

    def time_to(self, level: float) -> Arrival:
        """The `chance` of reaching this `level` within the horizon, and when.

        The futures that do give the `median` date, the 80% range from `lower` to `upper`, and the
        same three as `steps`. Those are None if hardly any does.
        """
        return levels.time_to(self._futures, level)

    def record(self) -> pd.DataFrame:
        """How often each range held at past dates, and the pinball loss against a walk's.

        Its rows are the outlook, a random walk, one OU process and the paper's last regime.
        `attrs["summary"]` has a sentence.
        """
        table = self._record.table.copy()
        table.attrs["summary"] = words.on_record(self._futures, self._record)
        return table

    def summary(self, record: bool = False) -> str:
        """What `gou outlook` prints, with the `record` if asked."""
        return words.summary(self._futures, self._record if record else None)

    def to_dict(self, record: bool = False) -> dict[str, Any]:
        """What `gou outlook --json` prints, with the `record` if asked."""
        return outlook_as_dict(self._futures, self._record if record else None)

    def plot(self, record: bool = False) -> Any:
        """The fan of futures, or the `record`, as a plotly Figure."""
        futures = self._futures
        return as_plotly(record_figure(futures, self._record) if record else fan_figure(futures))

    @cached_property
    def _record(self) -> Record:
        return Record.of(self._futures.learnt, self._futures.steps)

    def __repr__(self) -> str:
        futures = self._futures
        return f"<Outlook: {words.likely_range(futures)} in {words.horizon(futures)} (80%).>"


def warned_outlook(futures: Futures) -> Outlook:
    for caution in words.cautions(futures):
        warnings.warn(caution, ModelWarning, stacklevel=3)
    return Outlook(futures)
