import numpy as np
import pytest

import gou_core as gou
from tests.telling import told


@pytest.mark.parametrize(
    ("last", "place"),
    [(9.5, "near its recent high"), (5.0, "within its recent range"), (0.5, "near its recent low")],
)
def test_a_last_value_that_is_no_record_is_placed_in_its_recent_range(last, place):
    walk = np.random.default_rng(0).normal(size=180).cumsum()
    recent = np.r_[np.linspace(0, 10, 11), np.linspace(10, last, 9)]
    fit = gou.detect(np.r_[walk - walk[-1], recent], n_changes=0)
    assert place in told(fit).now
