"""Python that repeats a comparison through the public interface."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from gou_core.comparing.common import CommonRequest
from gou_core.data.collection import Collection
from gou_core.present.code import call_of, printing


def comparison_script(loading: str, given: Mapping[str, Any], common: CommonRequest | None) -> str:
    """A script that repeats a screen and its common changes. `loading` defines `table`."""
    lines = [loading, f"screened = {call_of('gou.screen', ['table'], given)}"]
    if common is None:
        return printing("\n".join(lines), "screened")
    keywords = {"coupled": common.coupled, "automatic": common.automatic, **common.given}
    lines += [
        f"covered = {{name: table[name] for name in {common.collection.names}}}",
        f"common = {call_of('gou.detect_common', ['covered'], keywords)}",
    ]
    return printing("\n".join(lines), 'screened, common.summary(), sep="\\n\\n"')


def loading_table(calls: Sequence[str], parts: Sequence[Collection], names: Sequence[str]) -> str:
    """Code that defines `table`, from calls that each return one of `parts` as a DataFrame.

    `names` are those of all their series in turn.
    """
    own = [(k, part, name) for k, part in enumerate(parts) for name in part.series]
    # `read_table` matches undated columns by their lines, and the page numbers each on its own.
    endings = [
        ".dropna().reset_index(drop=True)"
        if "read_table" in calls[k].partition("(")[0] and _is_numbered(part.series[name])
        else ""
        for k, part, name in own
    ]
    if len(calls) == 1 and not any(endings):
        return f"table = {calls[0]}"
    entries = (
        f"    {new!r}: files[{k}][{name!r}]{ending},\n"
        for new, (k, part, name), ending in zip(names, own, endings, strict=True)
        if name not in part.refused
    )
    return f"files = [{', '.join(calls)}]\ntable = {{\n{''.join(entries)}}}"


def _is_numbered(series: pd.Series) -> bool:
    return len(series) > 0 and isinstance(series.index, pd.RangeIndex)
