"""A user's regressors as columns of the design, and the checks that they can be fitted."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from gou_core import checks
from gou_core.data.collection import distinct
from gou_core.data.dataset import REGRESSORS, SHARED_REGRESSORS, Companion
from gou_core.data.sample import Regressor, check_values
from gou_core.data.spread import LEG, LEG_STEP
from gou_core.errors import InputError
from gou_core.model.columns import Role
from gou_core.model.design import Design

# A regressor's coefficient goes by its name, unless the tables of a fit have such a column anyway.
_TAKEN = re.compile(
    r"(mu|lag|season)_\d+|.*_se|(long_run|half_life|exact|residual)(_\w+)?|mu|alpha|sigma|sse|"
    r"start|end|length|level|regime|hedge|leg(_step)?|log_likelihood|reversion|mean_reliable"
)
_INDISTINCT = 1e-7  # collinear if the others leave less than this share unexplained
_WANDERS = 0.2  # its mean squared step against its variance; a lag-1 autocorrelation of 0.9


def regressor_names(companions: Sequence[Companion]) -> list[str]:
    names = (str(each.series.name) for each in companions)
    return distinct(f"{name} (regressor)" if _TAKEN.fullmatch(name) else name for name in names)


def as_regressor(name: str, role: str, series: pd.Series) -> Regressor:
    """A user's series as a regressor, checked. Its value at t explains the step that ends at t."""
    try:
        check_values(series, log=False)
    except InputError as error:
        raise InputError(f"The regressor {checks.shown(name)}: {error}", role) from None
    values = series.to_numpy()[1:]
    if np.ptp(values) == 0:
        raise InputError(
            f"The regressor {checks.shown(name)} is constant: every value is {values[0]:g}, so it "
            "explains nothing. Leave it out, or choose a range in which it varies.",
            role,
        )
    return Regressor(name, values, float(values[-1]), role == SHARED_REGRESSORS)


def wandering(regressors: Sequence[Regressor]) -> int:
    """How many of the regressors move like a random walk."""
    return sum(
        bool(np.mean(np.diff(each.values) ** 2) < _WANDERS * each.values.var())
        for each in regressors
    )


def check_regressors(design: Design) -> None:
    """Refuse a regressor that repeats the columns before it, or leaves the series no noise."""
    if not (columns := design.columns).regressors:
        return
    stacked = design.rows().stacked
    own = np.abs(np.diag(np.linalg.qr(stacked.T, mode="r")))
    indistinct = own <= _INDISTINCT * np.linalg.norm(stacked, axis=1)
    for name in columns.regressors:
        if not indistinct[columns.names.index(name)]:
            continue
        if name in (LEG, LEG_STEP):
            raise InputError(
                "The second series follows the basis or the first one exactly, so its ratio "
                "cannot change with the regime. Give the ratio as a number.",
                "hedge",
            )
        raise InputError(
            f"The regressor {checks.shown(name)} is collinear: it is a combination of the basis, "
            "the series' previous value and the regressors before it. Leave it out.",
            SHARED_REGRESSORS if columns.roles[name] is Role.SHARED else REGRESSORS,
        )
    if indistinct[-1]:
        raise InputError(
            "The regressors explain the series exactly, as when one of them is the series itself. "
            "Leave that one out.",
            REGRESSORS,
        )
