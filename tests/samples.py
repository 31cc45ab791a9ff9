"""Made-up prices, as a user would upload them."""

from functools import partial

import pandas as pd

import gou_core as gou
from tests.oracles import ou_path

DATES = pd.bdate_range("2020-01-01", periods=601, name="Date")

as_published = partial(gou.detect, published=True)


def prices(name="Close", levels=(50, 70, 55), seed=0):
    return pd.Series(ou_path(600, seed, 0.3, levels).round(3), DATES, name=name)


def days(fit):
    return [str(date.date()) for date in fit.change_dates]


def months(fit):
    return [f"{date:%b %Y}" for date in fit.change_dates]
