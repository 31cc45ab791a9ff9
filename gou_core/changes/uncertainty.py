"""How sure a result is: of any change at all, of its dates, its parameters and its model."""

import numpy as np
import pandas as pd

from gou_core import progress
from gou_core.changes.inference import parameters
from gou_core.changes.inference.diagnostics import Diagnostics, diagnose
from gou_core.changes.inference.reversion import alpha_interval
from gou_core.changes.regimes import standardised_residuals
from gou_core.changes.result import Result
from gou_core.inference.criteria import CALIBRATED
from gou_core.model.regression import Segment

_DATE_CONFIDENCE = 0.5  # of the sets within which a regime's ends are moved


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
            "open_start": lower == 0,
            "open_end": upper == result.model.n,
        }
    )


def parameter_intervals(
    result: Result, confidence: float, bias_corrected: bool, most: int | None = None
) -> pd.DataFrame:
    design, segments = result.model.likelihood.design, result.segments[:most]
    of_alpha = []
    for number, segment in enumerate(segments):
        others = _at_plausible_dates(result, number)
        of_alpha.append(alpha_interval(design, segment, others, confidence))
        progress.report(number / len(segments))
    if segments[0].alpha_regimes > 1:  # one α has one interval
        lower, upper = np.average(of_alpha, axis=0, weights=[each.length for each in segments])
        of_alpha = [(lower, upper)] * len(segments)
    rows: dict[tuple[int, str], parameters.Interval] = {}
    for number, segment in enumerate(segments):
        found = parameters.intervals(design, segment, of_alpha[number], confidence, bias_corrected)
        rows |= {(number, name): interval for name, interval in found.items()}
    index = pd.MultiIndex.from_tuples(list(rows), names=["regime", "parameter"])
    return pd.DataFrame(list(rows.values()), index=index)


def _at_plausible_dates(result: Result, regime: int) -> list[Segment]:
    """Refits of a regime with its start or its end moved to either end of that date's 50% set."""
    if result.settings.change_points is not None:
        return []
    segment, moved = result.segments[regime], set()
    for change in {regime - 1, regime} & set(range(result.n_changes)):
        profile = result.profiles[change]
        inside = profile.first + np.flatnonzero(profile.gains >= profile.cutoff(_DATE_CONFIDENCE))
        for point in inside[[0, -1]].tolist():
            moved.add((segment.start, point) if change == regime else (point, segment.end))
    likelihood, bounds = result.model.likelihood, (0, *result.change_points, result.model.n)
    others = (
        likelihood.segments((*bounds[:regime], *ends, *bounds[regime + 2 :])[1:-1])[regime]
        if segment.columns.shared_count
        else likelihood.segment(*ends)
        for ends in moved
    )
    return [other for other in others if "alpha" in other.identified]


def diagnostics(result: Result) -> Diagnostics:
    model, sample = result.model, result.model.sample
    residuals = standardised_residuals(model, result.segments)
    has_years = sample.dates is not None and sample.step < 0.3 and sample.n * sample.step > 2
    return diagnose(
        pd.Series(residuals, index=sample.labels[1:], name="standardised_residual"),
        sample.times[:-1] if has_years and model.has_flat_levels else None,
        model.likelihood.noise,
        result.settings.penalty == CALIBRATED,
        model.plain_residuals(result.change_points),
    )
