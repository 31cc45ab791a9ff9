"""How sure a result is: of any change at all, of its dates, its parameters and its model."""

from typing import Any

import numpy as np
import pandas as pd

from gou_core.analyses.detect.regimes import standardised_residuals
from gou_core.analyses.detect.result import Result
from gou_core.inference import parameters
from gou_core.inference.calibration import Significance
from gou_core.inference.criteria import CALIBRATED
from gou_core.inference.diagnostics import Diagnostics, diagnose


def significance(result: Result, **test_settings: Any) -> Significance:
    return result.analysis.changed(penalty=result.penalty, **test_settings).significance()


def date_intervals(result: Result, confidence: float = 0.95) -> pd.DataFrame:
    labels = result.model.sample.labels
    sets = [profile.pieces(confidence) for profile in result.profiles]
    lower = np.array([pieces[0][0] for pieces in sets], dtype=int)
    upper = np.array([pieces[-1][1] for pieces in sets], dtype=int)
    points = np.array(result.change_points, dtype=int)
    return pd.DataFrame(
        {
            "change_point": points,
            "date": labels[points],
            "lower": lower,
            "upper": upper,
            "lower_date": labels[lower],
            "upper_date": labels[upper],
            "gain": [profile.gain for profile in result.profiles],
            "pieces": [tuple(pieces) for pieces in sets],
            "dates": [tuple((labels[a], labels[b]) for a, b in pieces) for pieces in sets],
        }
    )


def parameter_intervals(result: Result, confidence: float, bias_corrected: bool) -> pd.DataFrame:
    sigma_of = result.model.likelihood.sigma_of
    rows = {
        (number, name): interval
        for number, segment in enumerate(result.segments)
        for name, interval in parameters.intervals(
            segment, sigma_of(segment), result.dt, confidence, bias_corrected
        ).items()
    }
    index = pd.MultiIndex.from_tuples(list(rows), names=["regime", "parameter"])
    return pd.DataFrame(list(rows.values()), index=index)


def diagnostics(result: Result) -> Diagnostics:
    model, sample = result.model, result.model.sample
    residuals = standardised_residuals(model, result.segments)
    has_years = sample.dates is not None and sample.step < 0.3 and sample.n * sample.step > 2
    return diagnose(
        pd.Series(residuals, index=sample.labels[1:], name="standardised_residual"),
        sample.times[:-1] if has_years and model.basis.size == 1 else None,
        model.likelihood.noise,
        result.settings.penalty == CALIBRATED,
    )
