"""Python that repeats an analysis through the public interface."""

from collections.abc import Mapping
from typing import Any

from gou_core.model.scenarios import Scenario
from gou_core.settings.analysis import Settings


def script(loading: str, settings: Settings, is_spread: bool = False) -> str:
    """`loading` is code that defines `series`, and for a spread `other`."""
    arguments, legs = settings.changed_from_defaults(), ["against=other"] if is_spread else []
    given = arguments.pop("change_points", None)
    call = (
        _call("gou.detect", ["series", *legs], arguments)
        if given is None
        else _call("gou.fit_at", ["series", repr(given), *legs], arguments)
    )
    return _printing(f"{loading}\nfit = {call}", "fit.summary()")


def monitor_script(loading: str, known: int, model: Mapping[str, Any], is_spread: bool) -> str:
    """The first `known` observations of the range are the history."""
    names, model = ["series", "other"] if is_spread else ["series"], dict(model)
    lines = (
        [loading, 'series, other = series.align(other, join="inner")'] if is_spread else [loading]
    )
    span = ":".join(repr(model.pop(end)) if end in model else "" for end in ("start", "end"))
    if span != ":":
        lines += [f"{name} = {name}.loc[{span}]" for name in names]
    past, new = ([f"{name}.iloc[{part}]" for name in names] for part in (f":{known}", f"{known}:"))
    past[1:] = [f"against={leg}" for leg in past[1:]]
    lines += [f"watch = {_call('gou.monitor', past, model)}", f"watch.update({', '.join(new)})"]
    return _printing("\n".join(lines), "watch.summary()")


def screen_script(loading: str, given: Mapping[str, Any]) -> str:
    """`loading` is code that defines `table`."""
    return _printing(loading, _call("gou.screen", ["table"], given))


def example_call(name: str, column: str | None = None) -> str:
    return f"gou.load_example({name!r}{f', {column!r}' if column else ''})"


def file_call(name: str, options: Mapping[str, str], function: str = "read_series") -> str:
    return _call(f"gou.{function}", [repr(name)], options)


def saved_table(name: str) -> str:
    return f"gou.load({name!r}, data_only=True)"


def loading_saved(name: str, variable: str, is_spread: bool) -> str:
    if is_spread:  # as a second leg, only its first series counts
        return f"{variable}, {'other' if variable == 'series' else '_'} = gou.load({name!r}).legs"
    return f"{variable} = gou.load({name!r}).full_series"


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
