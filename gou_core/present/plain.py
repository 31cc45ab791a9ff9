"""Values and tables as plain JSON."""

import math
from typing import Any

import numpy as np
import pandas as pd

from gou_core.data.labels import plain_label


def plain(value: Any) -> Any:
    """Dates become ISO text, and NaN and infinity become null."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if value is pd.NaT or (isinstance(value, float) and not math.isfinite(value)):
        return None
    return value if value is None or isinstance(value, bool | str) else plain_label(value)


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    named = any(name is not None for name in table.index.names)
    return list(plain((table.reset_index() if named else table).to_dict("records")))
