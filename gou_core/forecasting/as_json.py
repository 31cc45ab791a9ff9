"""An outlook as plain JSON values."""

from typing import Any

from gou_core.forecasting import levels, words
from gou_core.forecasting.futures import Futures
from gou_core.forecasting.parameters import parameters
from gou_core.forecasting.record import OUTLOOK, Record
from gou_core.present.plain import plain, records


def outlook_as_dict(
    futures: Futures, record: Record | None = None, asked: words.Levels | None = None
) -> dict[str, Any]:
    sample = futures.learnt.sample
    answer = {
        "column": futures.learnt.dataset.column or futures.name,
        "observations": sample.n + 1,
        "log": sample.log,
        "last": futures.last,
        "steps": futures.steps,
        "until": futures.labels[-1],
        "verdict": words.verdict(futures),
        "parameters": parameters(futures.learnt)._asdict(),
        "rests_on": words.on_regime(futures),
        "ranges": records(futures.ranges.rename_axis("date")),
        "notes": words.notes(futures),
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
            "verdict": words.on_record(futures, record),
            "methods": records(record.table),
            "forecasts": records(record.of_method(OUTLOOK)),
        }
    return dict(plain(answer))
