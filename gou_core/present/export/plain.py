"""A result as plain JSON values."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from gou_core.analyses.detect import sensitivity, uncertainty
from gou_core.analyses.detect.coefficients import coefficient_table
from gou_core.analyses.detect.result import Result
from gou_core.analyses.outlook import levels
from gou_core.analyses.outlook.futures import Futures
from gou_core.analyses.outlook.parameters import parameters
from gou_core.analyses.outlook.record import OUTLOOK, Record
from gou_core.data.labels import plain_label
from gou_core.inference.calibration import Significance
from gou_core.inference.diagnostics import Diagnostics
from gou_core.present import outlook
from gou_core.present.caveats import caveats
from gou_core.present.choices import choices


def plain(value: Any) -> Any:
    """Dates become ISO text, and NaN and infinity become null."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if value is None or isinstance(value, bool | str) else plain_label(value)


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    named = any(name is not None for name in table.index.names)
    return list(plain((table.reset_index() if named else table).to_dict("records")))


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


def outlook_as_dict(
    futures: Futures, record: Record | None = None, asked: outlook.Levels | None = None
) -> dict[str, Any]:
    sample = futures.learnt.sample
    answer = {
        "column": futures.learnt.dataset.column or futures.name,
        "observations": sample.n + 1,
        "log": sample.log,
        "last": futures.last,
        "steps": futures.steps,
        "until": futures.labels[-1],
        "verdict": outlook.verdict(futures),
        "parameters": parameters(futures)._asdict(),
        "ranges": records(futures.ranges.rename_axis("date")),
        "notes": outlook.notes(futures),
    }
    for side, level in (asked or {}).items():
        answer[side] = {
            "level": level,
            "chance": levels.chance(futures, **{side: level}, touch=False),
            "touch": levels.chance(futures, **{side: level}, touch=True),
            "time_to": levels.time_to(futures, level)._asdict(),
        }
    if record:
        answer["record"] = {
            "verdict": outlook.on_record(futures, record),
            "methods": records(record.table),
            "forecasts": records(record.of_method(OUTLOOK)),
        }
    return dict(plain(answer))


def significance_as_dict(test: Significance) -> dict[str, Any]:
    return {name: value for name, value in asdict(test).items() if name != "null_statistics"}


def diagnostics_as_dict(diagnostics: Diagnostics) -> dict[str, Any]:
    checks = {name: asdict(c) | {"passed": c.passed} for name, c in diagnostics.checks.items()}
    return {"checks": plain(checks), "autocorrelation": records(diagnostics.autocorrelation)}
