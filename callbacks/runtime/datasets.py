"""From the fields of a link to a series, and on to an analysis whose searches are cached."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import pandas as pd

from callbacks.runtime import limits
from callbacks.runtime.config import MB, Config
from callbacks.runtime.memory import Memory
from callbacks.runtime.store import CachedAnswers, Store, digest
from callbacks.runtime.uploads import Uploads
from gou_core import checks
from gou_core.arrays import Points
from gou_core.errors import InputError
from gou_core.examples import EXAMPLES, load_example
from gou_core.export import snippet
from gou_core.links import analysis as link
from gou_core.links.fields import Fields, parse_number
from gou_core.links.scenario import scenario_from
from gou_core.model.sample import dataset_hash, suits_logs
from gou_core.model.scenarios import Scenario
from gou_core.model.simulation import simulate
from gou_core.results.analysis import Analysis
from gou_core.results.problem import Problem, min_length_for

_IN_MEMORY = 768 * MB
_MEMORY_SECONDS = 600

Kept = TypeVar("Kept")


@dataclass(frozen=True, eq=False)
class Dataset:
    series: pd.Series
    name: str
    about: str
    loading: str  # Python that defines `series`
    report: dict[str, Any] | None = None  # how a price file was read
    scenario: Scenario | None = None
    planted: Points = ()

    @property
    def columns(self) -> dict[str, str]:
        """The series that its file offers: each one's option, and its label."""
        decisions = self.report["decisions"] if self.report else []
        return next((dict(d["choices"]) for d in decisions if d["option"] == "column"), {})

    @cached_property
    def hash(self) -> str:
        return dataset_hash(self.series)


class Datasets:
    def __init__(self, store: Store, uploads: Uploads, config: Config) -> None:
        self._store, self._uploads, self._config = store, uploads, config
        self._memory = Memory(_IN_MEMORY, _bytes_of)

    def dataset(self, fields: Fields) -> Dataset:
        source = {name: fields[name] for name in link.SOURCE_DEFAULTS}
        if fields["upload"]:
            self._uploads.name(fields["upload"])  # it may have been deleted, or have expired
        return self._remembered((fields["upload"], digest(source)), lambda: self._load(fields))

    def analysis(self, dataset: Dataset, fields: Fields) -> Analysis:
        settings, scenario = link.settings_from(fields), dataset.scenario
        limits.check_settings(self._config, settings)
        if scenario:
            settings = replace(settings, dt=settings.dt or scenario.dt)
        elif fields["log"] == "auto":
            settings = replace(
                settings, log=suits_logs(dataset.series, settings.start, settings.end)
            )

        model = settings.model_part().as_dict()
        problem = self._remembered(
            (fields["upload"], digest(dataset.hash, dataset.series.name, model)),
            lambda: Problem.prepare(dataset.series, settings),
        )
        if scenario and settings.min_length is None:
            length = min_length_for(scenario._min_share, problem.n, settings.basis)
            settings = replace(settings, min_length=length)
        memo = CachedAnswers(self._store, self._config.cache_seconds, dataset.hash, model)
        return Analysis(problem, settings, memo, pelt_first=True)

    def sweep(self, deleted_token: str | None = None) -> None:
        self._memory.sweep(lambda key: key[0] == deleted_token)

    def _remembered(self, key: tuple[str, str], make: Callable[[], Kept]) -> Kept:
        value: Kept = self._memory.get(key) or make()
        self._memory.set(key, value, _MEMORY_SECONDS)
        return value

    def _load(self, fields: Fields) -> Dataset:
        if name := fields["example"]:
            series, example = load_example(name), EXAMPLES[name.lower()]
            about = f"Source: {example.credit}; public domain."
            return Dataset(series, example.title, about, snippet.loading_example(name))
        if fields["upload"]:
            return self._uploaded(fields["upload"], link.reading_from(fields))
        if not fields["regimes"]:
            raise InputError("Choose an example, upload a file, or simulate a series.")
        scenario = scenario_from(fields)
        limits.check(self._config, "max_observations", scenario.n + 1, "observations", "duration")
        limits.check(
            self._config, "max_basis_terms", scenario.basis.size, "basis terms", "true_basis"
        )
        limits.check(
            self._config, "max_changes", len(scenario.fractions), "change points", "regimes"
        )
        seed = checks.whole_number(parse_number(fields["path"], "path"), 0, "The seed", "path")
        return Dataset(
            simulate(scenario, seed),
            "Simulation",
            f"{scenario.scheme.title()} steps, seed {seed}.",
            snippet.loading_simulation(scenario, seed),
            scenario=scenario,
            planted=scenario.change_points,
        )

    def _uploaded(self, token: str, options: dict[str, str]) -> Dataset:
        upload = self._uploads.read(token, options)
        if upload.saved:
            name, loading = upload.saved.source or upload.name, snippet.loading_saved(upload.name)
            about = f"Restored from the saved analysis {upload.name}."
            return Dataset(upload.series, name, about, loading, planted=upload.saved.planted)
        loading = snippet.loading_file(upload.name, options)
        return Dataset(upload.series, upload.name, "Your upload.", loading, upload.report)


def _bytes_of(value: Dataset | Problem) -> int:
    if isinstance(value, Dataset):
        return 16 * len(value.series) + 50_000
    # Beside the table there are the series, its design and the regimes fitted so far.
    return 2 * value.likelihood.table.sums.prefix.nbytes + MB
