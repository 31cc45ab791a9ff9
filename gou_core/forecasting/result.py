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
        """The chance of ending beyond a level.

        Parameters
        ----------
        above, below : with both, the chance of either; or of lying between them, if `above` is
            the lower
        touch : count any observation on the way, and not just the last

        Returns
        -------
        A share of the futures, but never 0 or 1.
        """
        return levels.chance(self._futures, above, below, touch)

    def time_to(self, level: float) -> Arrival:
        """Whether the series gets to a level within the horizon, and when.

        Parameters
        ----------
        level : in the series' units

        Returns
        -------
        Its `chance`. Among the futures that get there, the `median` date and the 80% range from
        `lower` to `upper`, and the same three as `steps`. Those are None if hardly any does.
        """
        return levels.time_to(self._futures, level)

    def record(self) -> pd.DataFrame:
        """Repeat the forecast at up to 20 past dates, knowing only what was known then.

        Returns
        -------
        A row each for the outlook, a random walk, one OU process for the whole history, and the
        paper's last regime: the number of forecasts, how often each range held, and the pinball
        loss as a multiple of the walk's. Its `attrs["summary"]` says so in a sentence.
        """
        table = self._record.table.copy()
        table.attrs["summary"] = words.on_record(self._futures, self._record)
        return table

    def summary(self, record: bool = False) -> str:
        """The ranges, the parameters and the notes.

        Parameters
        ----------
        record : add the `record`, which takes some twenty times as long

        Returns
        -------
        Plain text, as `gou outlook` prints it.
        """
        return words.summary(self._futures, self._record if record else None)

    def to_dict(self, record: bool = False) -> dict[str, Any]:
        """What `summary` says, with every step's ranges.

        Parameters
        ----------
        record : add the `record`, with each past forecast

        Returns
        -------
        Plain JSON values, as `gou outlook --json` prints them.
        """
        return outlook_as_dict(self._futures, self._record if record else None)

    def plot(self, record: bool = False) -> Any:
        """Draw the fan of futures.

        Parameters
        ----------
        record : draw the past ranges against what came instead

        Returns
        -------
        A plotly Figure.
        """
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
