"""A result as plain JSON values."""

from dataclasses import asdict
from typing import Any

from gou_core.changes import sensitivity, uncertainty
from gou_core.changes.coefficients import coefficient_table
from gou_core.changes.inference.diagnostics import Diagnostics
from gou_core.changes.result import Result
from gou_core.changes.words.caveats import caveats
from gou_core.changes.words.choices import choices
from gou_core.inference.calibration import Significance
from gou_core.present.plain import plain, records


def result_as_dict(result: Result) -> dict[str, Any]:
    by_m = result.criterion.join(sensitivity.partition_table(result, result.partitions, "m"))
    intervals = uncertainty.date_intervals(result)
    return {
        "column": result.dataset.column or result.name,
        "observations": result.model.n + 1,
        "log": result.settings.log,
        **({} if result.hedge is None else {"hedge": result.hedge}),
        **({} if (error := result.hedge_error) is None else {"hedge_error": error}),
        "min_length": result.min_length,
        "penalty": result.penalty,
        "m": result.n_changes,
        "change_points": list(result.change_points),
        "dates": plain(result.change_dates),
        "ic": result.ic,
        "log_likelihood": result.log_likelihood,
        "sse": result.sse,
        "sigma": result.sigma,
        "dt": result.dt,
        "regimes": records(result.regimes),
        "coefficients": records(coefficient_table(result)),
        "date_intervals": records(intervals),
        "by_m": records(by_m.drop(columns="n_changes")),
        "notes": [caveat.text for caveat in caveats(result)],
        "choices": choices(result),
    }


def significance_as_dict(test: Significance) -> dict[str, Any]:
    return {name: value for name, value in asdict(test).items() if name != "null_statistics"}


def diagnostics_as_dict(diagnostics: Diagnostics) -> dict[str, Any]:
    checks = {name: asdict(c) | {"passed": c.passed} for name, c in diagnostics.checks.items()}
    return {"checks": plain(checks), "autocorrelation": records(diagnostics.autocorrelation)}
