"""Python that repeats an analysis through the public interface."""

from collections.abc import Mapping
from typing import Any

from gou_core.changes.automatic import AUTOMATIC
from gou_core.changes.sampling import analysed
from gou_core.data.dataset import (
    AGAINST,
    ASKED_OF_AN_OUTLOOK,
    REGRESSORS,
    SHARED_REGRESSORS,
    Dataset,
)
from gou_core.forecasting.futures import FEWEST_VALUES
from gou_core.model.scenarios import Scenario
from gou_core.present.code import call_of, printing
from gou_core.settings.analysis import Settings, given_among


def variable_for(role: str, earlier_regressors: int) -> str:
    """What a script calls a companion of the series."""
    return "other" if role == AGAINST else f"regressor_{earlier_regressors + 1}"


def script(loading: str, dataset: Dataset, given: Mapping[str, Any], automatic: bool) -> str:
    """A script that repeats the Analyse page. `loading` defines `series` and its companions."""
    arguments = _beyond_the_defaults(given, AUTOMATIC if automatic else {})
    asked = {name: getattr(dataset, name) for name in ("your_dates", *ASKED_OF_AN_OUTLOOK)}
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
        call = call_of("gou.detect_auto", ["series", *legs], arguments)
    elif (points := arguments.pop("change_points", None)) is not None:
        call = call_of("gou.fit_at", ["series", repr(points), *legs], arguments)
    else:
        call = call_of("gou.detect", ["series", *legs], arguments)
    code = printing(f"{loading}\nfit = {call}", "fit.summary(significance=True)")
    if len(analysed(dataset.series, Settings.of(**given))) < FEWEST_VALUES:  # for an outlook
        return code
    return f'{code}print(fit.outlook().record().attrs["summary"])\n'


def _beyond_the_defaults(given: Mapping[str, Any], model: Mapping[str, Any]) -> dict[str, Any]:
    """As JSON, those that a call must name. The automatic model chooses logs unless it is told."""
    own = Settings.of(**{**model, **given_among(given)}).as_dict()
    usual = Settings.of(**model, published=own["published"]).as_dict() | {"published": False}
    return {k: own[k] for k in given if own[k] != usual[k] or (model and k == "log")}


def example_call(name: str, column: str | None = None) -> str:
    return f"gou.load_example({name!r}{f', {column!r}' if column else ''})"


def file_call(name: str, options: Mapping[str, str], function: str = "read_series") -> str:
    return call_of(f"gou.{function}", [repr(name)], options)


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
        f"scenario = {call_of('gou.Scenario', ['regimes'], rest)}\n"
        f"series = gou.simulate(scenario, seed={seed})"
    )
