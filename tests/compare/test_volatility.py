import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from benchmarks.honesty.series import driven


@pytest.mark.parametrize("factor", [1, 3])
def test_noise_that_triples_in_every_series_is_a_common_change(factor):
    random, scale = np.random.default_rng(0), np.repeat([1, factor], 400)
    table = pd.DataFrame({name: driven(random.normal(size=800) * scale, 0.1) for name in "ABCD"})
    common = gou.detect_common(table, automatic=True)
    assert list(common.change_points) == pytest.approx([400] * (factor > 1), abs=8)
    assert common.moved["moved"].sum() == 4 * (factor > 1)
