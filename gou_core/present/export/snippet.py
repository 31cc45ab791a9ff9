"""Python that repeats an analysis through the public interface."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from gou_core.analyses.compare.common import CommonRequest
from gou_core.analyses.detect.automatic import AUTOMATIC
from gou_core.analyses.detect.sampling import analysed
from gou_core.analyses.monitor import Split
from gou_core.analyses.outlook.futures import FEWEST_VALUES
from gou_core.arrays import Integers
from gou_core.data.collection import Collection
from gou_core.data.dataset import AGAINST, REGRESSORS, SHARED_REGRESSORS, Dataset
from gou_core.model.scenarios import Scenario
from gou_core.phrases import printable
from gou_core.settings.analysis import Settings, given_among


def variable_for(role: str, earlier_regressors: int) -> str:
    """What a script calls a companion of the series."""
    return "other" if role == AGAINST else f"regressor_{earlier_regressors + 1}"


def script(loading: str, dataset: Dataset, given: Mapping[str, Any], automatic: bool) -> str:
    """A script that repeats the Analyse page. `loading` defines `series` and its companions."""
    arguments = _beyond_the_defaults(given, AUTOMATIC if automatic else {})
    asked = {name: getattr(dataset, name) for name in ("your_dates", "until", "reach")}
    arguments |= {name: value for name, value in asked.items() if value not in ("", None)}
    legs = [] if dataset.against is None else ["against=other"]
    for role in (REGRESSORS, SHARED_REGRESSORS):
        entries = [
            f"{each.series.name!r}: {variable_for(role, k)}"
            for k, each in enumerate(dataset.regressors)
            if each.role == role
        ]
        legs += [f"{role}={{{', '.join(entries)}}}"] if entries else []
    if automatic:
        call = _call("gou.detect_auto", ["series", *legs], arguments)
    elif (points := arguments.pop("change_points", None)) is not None:
        call = _call("gou.fit_at", ["series", repr(points), *legs], arguments)
    else:
        call = _call("gou.detect", ["series", *legs], arguments)
    code = _printing(f"{loading}\nfit = {call}", "fit.summary(significance=True)")
    if len(analysed(dataset.series, Settings.of(**given))) < FEWEST_VALUES:  # for an outlook
        return code
    return f'{code}print(fit.outlook().record().attrs["summary"])\n'


def _beyond_the_defaults(given: Mapping[str, Any], model: Mapping[str, Any]) -> dict[str, Any]:
    """As JSON, those that a call must name. The automatic model chooses logs unless it is told."""
    own = Settings.of(**{**model, **given_among(given)}).as_dict()
    usual = Settings.of(**model, published=own["published"]).as_dict() | {"published": False}
    return {k: own[k] for k in given if own[k] != usual[k] or (model and k == "log")}


def monitor_script(loading: str, split: Split, overrides: Mapping[str, Any]) -> str:
    """The script cuts by position, since pandas reads a label otherwise than `start` and `end`."""
    positions, known, is_spread = (
        split.positions,
        len(split.history.series),
        split.against is not None,
    )
    names, lines = ["series", "other"] if is_spread else ["series"], [loading]
    if is_spread:
        lines.append("series, other = gou.fit_at(series, [], against=other).legs  # common dates")
    if span := ", ".join(
        f"{end}={overrides[end]!r}" for end in ("start", "end") if end in overrides
    ):
        kept = _indexer(positions, is_open="end" not in overrides)
        lines += [f"{name} = {name}.iloc[{kept}]  # {printable(span)}" for name in names]
    past, new = ([f"{name}.iloc[{part}]" for name in names] for part in (f":{known}", f"{known}:"))
    past[1:] = [f"against={leg}" for leg in past[1:]]
    keywords = {name: value for name, value in overrides.items() if name not in ("start", "end")}
    lines += [f"watch = {_call('gou.monitor', past, keywords)}", f"watch.update({', '.join(new)})"]
    return _printing("\n".join(lines), "watch.summary()")


def _indexer(positions: Integers, is_open: bool) -> str:
    """Code for `.iloc` that picks these positions. They can skip, as when clocks go back."""
    runs = np.split(positions, np.flatnonzero(np.diff(positions) > 1) + 1)
    if len(runs) == 1:
        return f"{positions[0]}:{'' if is_open else positions[-1] + 1}"
    return f"[{', '.join(f'*range({run[0]}, {run[-1] + 1})' for run in runs)}]"


def comparison_script(loading: str, given: Mapping[str, Any], common: CommonRequest | None) -> str:
    """A script that repeats a screen and its common changes. `loading` defines `table`."""
    lines = [loading, f"screened = {_call('gou.screen', ['table'], given)}"]
    if common is None:
        return _printing("\n".join(lines), "screened")
    keywords = {"coupled": common.coupled, "automatic": common.automatic, **common.given}
    lines += [
        f"covered = {{name: table[name] for name in {common.collection.names}}}",
        f"common = {_call('gou.detect_common', ['covered'], keywords)}",
    ]
    return _printing("\n".join(lines), 'screened, common.summary(), sep="\\n\\n"')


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


def example_call(name: str, column: str | None = None) -> str:
    return f"gou.load_example({name!r}{f', {column!r}' if column else ''})"


def file_call(name: str, options: Mapping[str, str], function: str = "read_series") -> str:
    return _call(f"gou.{function}", [repr(name)], options)


def saved_table(name: str) -> str:
    return f"gou.load({name!r}, data_only=True)"


def loading_saved(name: str, variable: str, dataset: Dataset) -> str:
    """Code that defines `variable` from a saved analysis; for `series`, its companions too."""
    if not dataset.companions:
        return f"{variable} = gou.load({name!r}).full_series"
    if variable != "series":
        return f"{variable} = {saved_table(name)}.iloc[:, 0]"
    legs = ["series"] if dataset.against is None else ["series", "other"]
    regressors = (variable_for(each.role, k) for k, each in enumerate(dataset.regressors))
    return f"{', '.join([*legs, *regressors])} = (each for _, each in {saved_table(name)}.items())"


def loading_simulation(scenario: Scenario, seed: int) -> str:
    regimes = "".join(
        f"    gou.Regime(share={r.share}, mu={list(r.mu)}, alpha={r.alpha}, sigma={r.sigma}),\n"
        for r in scenario.regimes
    )
    rest = vars(scenario) | {"basis": scenario.basis.as_text()}
    del rest["regimes"]
    return (
        f"regimes = [\n{regimes}]\n"
        f"scenario = {_call('gou.Scenario', ['regimes'], rest)}\n"
        f"series = gou.simulate(scenario, seed={seed})"
    )


def _printing(code: str, answer: str) -> str:
    return (
        f"import sys\n\nimport gou_core as gou\n\n{code}\n\n"
        'if hasattr(sys.stdout, "reconfigure"):  # a pipe on Windows has no μ or −\n'
        '    sys.stdout.reconfigure(encoding="utf-8")\n'
        f"print({answer})\n"
    )


def _call(function: str, positional: list[str], keywords: Mapping[str, Any]) -> str:
    parts = [*positional, *(f"{name}={value!r}" for name, value in keywords.items())]
    if len(one_line := f"{function}({', '.join(parts)})") <= 70:
        return one_line
    return f"{function}(\n" + "".join(f"    {part},\n" for part in parts) + ")"
