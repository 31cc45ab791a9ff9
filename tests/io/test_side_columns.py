"""Series, not columns: what is left out, and what only looks like that."""

import io

import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from tests.samples import DATES, prices

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.DataWarning")

CLOSE, OTHER = prices(), prices(seed=1)
VOLUME = np.random.default_rng(0).integers(100, 9999, len(DATES))
BARS = {"Open": CLOSE - 0.1, "High": CLOSE + 1, "Low": CLOSE - 1, "Close": CLOSE}
UNIX = DATES.as_unit("s").astype("int64")


def csv_of(columns, header=True):
    return pd.DataFrame(columns, DATES).to_csv(header=header)


@pytest.mark.parametrize(
    ("columns", "kept"),
    [
        (BARS | {"Adj Close": CLOSE * 0.9, "Volume BTC": VOLUME, "unix": UNIX}, ["Close"]),
        (
            {f"{k} {t}": v + len(t) for t in ("A", "BB") for k, v in BARS.items()},
            ["Close A", "Close BB"],
        ),
        ({"gas": CLOSE, "holiday": VOLUME % 2, "node_id": VOLUME, "n": range(601)}, ["gas"]),
        ({"Brent Settle": CLOSE, "WTI Close": OTHER}, ["Brent Settle", "WTI Close"]),
        ({"Price": CLOSE, "High temperature": OTHER}, ["Price", "High temperature"]),
        ({"High sulphur": CLOSE, "Low sulphur": OTHER}, ["High sulphur", "Low sulphur"]),
        ({"Land use change": CLOSE, "Fossil": OTHER}, ["Land use change", "Fossil"]),
        ({"Volume": VOLUME, "Trades": VOLUME // 7}, ["Volume", "Trades"]),
    ],
)
def test_which_columns_are_series(columns, kept):
    table = gou.read_table(io.StringIO(csv_of(columns)), columns="series")
    assert list(table) == kept
    assert {*table, *table.attrs["left_out"]} == set(gou.read_table(io.StringIO(csv_of(columns))))


def test_bars_without_names_are_one_series():
    table = gou.read_table(io.StringIO(csv_of(BARS | {"v": VOLUME}, False)), columns="series")
    assert table.to_numpy().ravel().tolist() == CLOSE.tolist()
