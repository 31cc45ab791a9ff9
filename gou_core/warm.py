"""Compiling every kernel, or loading it from disk, ahead of its first use."""

import numpy as np
import pandas as pd

from gou_core.changes.automatic import run_automatic
from gou_core.changes.running import run
from gou_core.data.dataset import Dataset
from gou_core.forecasting import running as outlook
from gou_core.model.recursion import autoregress, autoregress_together
from gou_core.monitoring.history import History
from gou_core.monitoring.watch import Watch
from gou_core.parallel import on_one_core
from gou_core.settings.analysis import Settings


def warm_search() -> None:
    """The kernels that a first result needs."""
    for cap in (3, None):
        run(_small_series(), Settings(min_length=10, max_changes=cap))


def warm_kernels() -> None:
    """All of them, by running a small analysis of each kind."""
    warm_search()
    quick = {"replicates": 19, "lags": 1}
    with on_one_core():
        run_automatic(_small_series(), quick)
        Watch(History.of(_small_series(), quick, horizon=20)).update([0.0, 1.0])
    outlook.run(_small_series(), {})
    autoregress_together(np.eye(2), np.ones(3), np.zeros((2, 3)))


def _small_series() -> Dataset:
    return Dataset(pd.Series(autoregress(0.0, 0.5, np.random.default_rng(0).standard_normal(60))))
