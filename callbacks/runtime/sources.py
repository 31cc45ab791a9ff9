"""From the fields of a link to a dataset, and the cache that its analyses share."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from callbacks.runtime import limits
from callbacks.runtime.config import MB, Config
from callbacks.runtime.memory import Memory
from callbacks.runtime.store import CachedAnswers, Store, digest
from callbacks.runtime.uploads import Uploads
from gou_core import checks
from gou_core.analyses.detect.model import Model
from gou_core.data.dataset import Dataset
from gou_core.data.examples import EXAMPLES, load_example
from gou_core.errors import InputError
from gou_core.formats.links import analysis as link
from gou_core.formats.links import check_version
from gou_core.formats.links.scenario import scenario_from
from gou_core.formats.saved import Saved
from gou_core.io import Reading, ReadOptions
from gou_core.model.scenarios import Scenario
from gou_core.model.simulation import simulate
from gou_core.present.export import snippet
from gou_core.search.searcher import Memo
from gou_core.settings.text import Fields, parse_number

_IN_MEMORY = 768 * MB
_MEMORY_SECONDS = 600

Kept = TypeVar("Kept")


@dataclass(frozen=True, eq=False)
class Source:
    """An example, an upload or a simulation."""

    dataset: Dataset
    about: str
    loading: str  # Python that defines `series`
    reading: Reading | None = None  # of a price file
    scenario: Scenario | None = None

    @property
    def columns(self) -> dict[str, str]:
        """The series that its file offers: each one's option, and its label."""
        return dict(self.reading.columns if self.reading else ())


@dataclass(frozen=True)
class SourceCache:
    """Models hold observations, so they stay in this process and go with their upload."""

    memory: Memory
    store: Store
    config: Config
    upload: str
    name: str

    def model(self, key: object, prepare: Callable[[], Model]) -> Model:
        return _remembered(self.memory, (self.upload, digest(self.name, key)), prepare)

    def memo(self, key: object) -> Memo:
        return CachedAnswers(self.store, self.config.cache_seconds, key)


class Sources:
    def __init__(self, store: Store, uploads: Uploads, config: Config) -> None:
        self._store, self._uploads, self._config = store, uploads, config
        self._memory = Memory(_IN_MEMORY, _bytes_of)

    def source(self, fields: Fields) -> Source:
        check_version(fields)
        if fields["upload"]:
            self._uploads.name(fields["upload"])  # it may have been deleted, or have expired
        key = (fields["upload"], digest([fields[name] for name in link.SOURCE_DEFAULTS]))
        return _remembered(self._memory, key, lambda: self._load(fields))

    def cache(self, source: Source, upload: str) -> SourceCache:
        return SourceCache(self._memory, self._store, self._config, upload, source.dataset.name)

    def sweep(self, deleted_token: str | None = None) -> None:
        self._memory.sweep(lambda key: key[0] == deleted_token)

    def _load(self, fields: Fields) -> Source:
        if name := fields["example"]:
            series, example = load_example(name), EXAMPLES[name.lower()]
            about = f"Source: {example.credit}; public domain."
            return Source(Dataset(series, example.title), about, snippet.loading_example(name))
        if fields["upload"]:
            return self._uploaded(fields["upload"], link.given_in(fields, ReadOptions))
        if not fields["regimes"]:
            raise InputError("Choose an example, upload a file, or simulate a series.")
        scenario = scenario_from(fields)
        limits.check_scenario(self._config, scenario, "duration")
        seed = checks.whole_number(parse_number(fields["path"], "path"), 0, "The seed", "path")
        return Source(
            Dataset(simulate(scenario, seed), "Simulation", scenario.change_points),
            f"{scenario.scheme.title()} steps, seed {seed}.",
            snippet.loading_simulation(scenario, seed),
            scenario=scenario,
        )

    def _uploaded(self, token: str, options: dict[str, str]) -> Source:
        name, content = self._uploads.name(token), self._uploads.read(token, options)
        if isinstance(content, Saved):
            dataset = replace(content.dataset, source=content.dataset.source or name)
            about = f"Restored from the saved analysis {name}."
            return Source(dataset, about, snippet.loading_saved(name))
        loading = snippet.loading_file(name, options)
        return Source(Dataset(content.series, name), "Your upload.", loading, content)


def _remembered(memory: Memory, key: tuple[str, str], make: Callable[[], Kept]) -> Kept:
    value: Kept = memory.get(key) or make()
    memory.set(key, value, _MEMORY_SECONDS)
    return value


def _bytes_of(value: Source | Model) -> int:
    if isinstance(value, Source):
        return 16 * len(value.dataset.series) + 50_000
    # Beside the table there are the series, its design and the regimes fitted so far.
    return 2 * value.likelihood.table.sums.prefix.nbytes + MB
