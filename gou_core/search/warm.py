"""Compiling the search, or loading it from disk, ahead of its first use."""

import numpy as np

from gou_core.model.recursion import autoregress
from gou_core.search.searcher import Searcher
from gou_core.search.table import CostTable


def warm_kernels() -> None:
    x = autoregress(0.0, 0.5, np.random.default_rng(0).standard_normal(40))
    searcher = Searcher(CostTable.build(np.array([np.ones(40), -x[:-1], np.diff(x)])), 5, {})
    searcher.curve(2)
    searcher.penalised(1.0)
