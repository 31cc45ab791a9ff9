"""Python that repeats an analysis through the public interface."""

from collections.abc import Mapping
from typing import Any

from gou_core.model.scenarios import Scenario
from gou_core.settings.analysis import Settings


def script(loading: str, settings: Settings) -> str:
    """`loading` is code that defines `series`."""
    arguments = settings.changed_from_defaults()
    given = arguments.pop("change_points", None)
    call = (
        _call("gou.detect", ["series"], arguments)
        if given is None
        else _call("gou.fit_at", ["series", repr(given)], arguments)
    )
    return f"import gou_core as gou\n\n{loading}\nfit = {call}\nprint(fit.summary())\n"


def loading_example(name: str) -> str:
    return f"series = gou.load_example({name!r})"


def loading_file(name: str, options: Mapping[str, str]) -> str:
    return f"series = {_call('gou.read_series', [repr(name)], options)}"


def loading_saved(name: str) -> str:
    return f"series = gou.load({name!r}).full_series"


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


def _call(function: str, positional: list[str], keywords: Mapping[str, Any]) -> str:
    parts = [*positional, *(f"{name}={value!r}" for name, value in keywords.items())]
    if len(one_line := f"{function}({', '.join(parts)})") <= 70:
        return one_line
    return f"{function}(\n" + "".join(f"    {part},\n" for part in parts) + ")"
