"""Compiling the search, or loading it from disk, ahead of its first use."""

import numpy as np

from gou_core.model.recursion import autoregress
from gou_core.search.problem import Problem
from gou_core.search.scan import Scanner
from gou_core.search.table import CostTable


def warm_kernels() -> None:
    x = autoregress(0.0, 0.5, np.random.default_rng(0).standard_normal(40))
    problem = Problem(CostTable.build(np.array([np.ones(40), -x[:-1], np.diff(x)]), 1), 5)
    problem.curve(2)
    problem.penalised(1.0)
    Scanner(40, 5, ()).gains(problem.table, 1)
