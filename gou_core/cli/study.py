"""`gou study`: a Monte Carlo study of a scenario, or the paper's whole numerical section."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from gou_core.api import monte_carlo
from gou_core.cli.flags import flag, given_among
from gou_core.cli.sources import protect, saved_series
from gou_core.cli.terminal import print_json, progress_bar
from gou_core.errors import InputError
from gou_core.exports.spreadsheets import write_table
from gou_core.fit import Fit, as_fit
from gou_core.formats.saved import is_saved_file
from gou_core.io import read_file
from gou_core.model.scenarios import Scenario, paper_case, scenario_from_dict
from gou_core.settings.analysis import Settings
from gou_core.studies import published, validation

_scenario = partial(flag, "Scenario")
_search = partial(flag, "Runs and search")
_output = partial(flag, "Output")


def study(
    case: Annotated[int, _scenario("--case", "The paper's Case 1 (the default) or 2.", "N")] = 1,
    n_changes: Annotated[int, _scenario("--n-changes", "2 (the default) or 3.", "M")] = 2,
    scenario: Annotated[
        Path | None, _scenario("--scenario", "Your own as JSON, or a saved analysis.", "FILE")
    ] = None,
    noise: Annotated[
        str | None, _scenario("--noise", "normal (the default), garch, jumps or quotes.", "KIND")
    ] = None,
    durations: Annotated[
        list[float] | None, _scenario("--duration", "T in years. Repeat it for several.", "T")
    ] = None,
    paper: Annotated[
        bool, _scenario("--paper", "Run all of the paper's studies; print Markdown.")
    ] = False,
    brent: Annotated[
        Path | None, _scenario("--brent", "With --paper: a file of Brent futures.", "FILE")
    ] = None,
    runs: Annotated[int, _search("--runs", "For each T; 500 by default.", "N")] = published.RUNS,
    min_share: Annotated[
        float | None, _search("--min-share", "h as a share of n.", "SHARE")
    ] = None,
    penalty: Annotated[
        str | None, _search("--penalty", "sic, sic_dates, aic, hq, lwz or a number.", "P")
    ] = None,
    max_changes: Annotated[int | None, _search("--max-changes", "The cap for SNS.", "M")] = None,
    volatility: Annotated[
        str | None, _search("--volatility", "constant, regime, local or robust.", "MODEL")
    ] = None,
    automatic: Annotated[bool, _search("--auto", "Run the automatic model too.")] = False,
    seed: Annotated[int, _search("--seed", "0 by default.", "SEED")] = 0,
    workers: Annotated[int | None, _search("--workers", "By default one a core.", "N")] = None,
    as_json: Annotated[bool, _output("--json", "Print JSON.")] = False,
    output: Annotated[
        Path | None, _output("--output", "Write every run, as CSV or xlsx.", "FILE")
    ] = None,
) -> None:
    """Simulate a scenario many times, and see how well its changes are found."""
    if paper or brent:
        search = [min_share, penalty, max_changes, volatility, automatic]
        if any([scenario, noise, durations, *search, as_json, output]):
            raise InputError("--paper takes only --brent, --runs, --seed and --workers.")
        _validate(brent, runs, seed, workers)
        return
    protect([scenario] if scenario else [], [output], None)
    truth = _read_scenario(scenario) if scenario else paper_case(case, n_changes)
    if noise and isinstance(truth, Fit):
        raise InputError("A saved analysis has its own noise. Leave --noise out.")
    with progress_bar("Simulating"):
        found = monte_carlo(
            replace(truth, noise=noise) if noise and isinstance(truth, Scenario) else truth,
            runs,
            durations=durations,
            min_share=min_share,
            **given_among({"penalty": penalty}, Settings),
            max_changes=max_changes,
            volatility=volatility,
            seed=seed,
            workers=workers,
            automatic=automatic,
        )
    if as_json:
        print_json(found.to_dict())
    else:
        typer.echo(found.summary())
    if output:
        write_table(output, "Runs", found.runs)


def _validate(brent: Path | None, runs: int, seed: int, workers: int | None) -> None:
    prices = read_file(brent).series if brent else None
    with progress_bar("Simulating"):
        parts = [validation.simulations_markdown(runs, seed, workers)]
        if prices is not None:
            parts.append(validation.brent_markdown(prices, runs, seed, workers))
    typer.echo("\n\n".join([published.INFERRED, *parts]))


def _read_scenario(path: Path) -> Scenario | Fit:
    if is_saved_file(path):
        return as_fit(saved_series(path).result())
    try:
        plain = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(f"{str(path)!r} cannot be read as JSON: {error}.") from error
    return scenario_from_dict(plain)
