"""From the fields of a link to a series, a spread, or all the series that its files hold."""

from dataclasses import dataclass, field, replace
from typing import Any

from callbacks.runtime import limits
from callbacks.runtime.config import Config
from callbacks.runtime.uploads import Uploads
from gou_core import checks
from gou_core.comparing.snippet import loading_table
from gou_core.data.collection import Collection
from gou_core.data.companions import joined
from gou_core.data.dataset import AGAINST, Dataset, named_after_its_file
from gou_core.data.examples import EXAMPLES, example_table, load_example
from gou_core.errors import InputError
from gou_core.exports import snippet
from gou_core.formats.links import analysis as link
from gou_core.formats.links.analysis import Leg
from gou_core.formats.links.scenario import scenario_from
from gou_core.formats.saved import Saved, SavedComparison
from gou_core.io import Reading, ReadOptions
from gou_core.model.scenarios import Scenario, true_changes
from gou_core.model.simulation import simulate
from gou_core.settings.reading import AS_WRITTEN, FOR_EVERY_FILE, as_another_file
from gou_core.settings.text import Fields, parse_number


@dataclass(frozen=True, eq=False)
class Source:
    """An example, an upload or a simulation; perhaps set against a second series."""

    dataset: Dataset
    about: str
    loading: str  # Python that defines `series`, and a variable for each role of its companions
    columns: list[str] = field(default_factory=list)  # the series that it offers
    reading: Reading | None = None  # of a price file
    scenario: Scenario | None = None
    is_example: bool = False
    saved_regressors: tuple[str, ...] = ()  # the names of those in a saved analysis, used or not

    def title(self, name: str) -> str:
        """The chart title for the series with this name."""
        if (len(self.columns) == 1 or self.scenario) and self.dataset.against is None:
            return str(self.dataset.source)
        if self.dataset.column:  # it has its file's name
            return f"{self.dataset.column}, from {self.dataset.source}"
        return name if self.is_example else f"{name}, from {self.dataset.source}"


@dataclass(frozen=True, eq=False)
class Several:
    collection: Collection
    places: list[Leg]  # of each series, and then of each column that was left out
    loading: str  # Python that defines `table`
    saved: SavedComparison | None = None


def load_source(fields: Fields, uploads: Uploads, config: Config) -> Source:
    source, against = _one(fields, uploads, config), fields["against"]
    example = EXAMPLES.get(fields["example"].lower())
    if not against and example and example.against and not fields["column"]:
        against = str(Leg("column", "", example.against))
    if fields.get("saved_regressors") == "no" and source.saved_regressors:
        source = replace(source, dataset=source.dataset.without(*link.REGRESSOR_DEFAULTS))
    if against:
        source = replace(source, dataset=source.dataset.without(AGAINST))
    others = [(AGAINST, against)] if against not in ("", link.NO_LEG) else []
    others += [
        (role, leg)
        for role in link.REGRESSOR_DEFAULTS
        for leg in link.legs_in(fields.get(role, ""))
    ]
    limits.check(config, "max_basis_terms", len(others), "regressors", "regressors")
    for role, leg in others:
        try:
            source = _with_companion(source, role, Leg.of(leg), fields, uploads, config)
        except InputError as error:
            if error.setting in (*FOR_EVERY_FILE, *AS_WRITTEN):  # its answer is a read option
                raise
            raise InputError(str(error), role) from None
    return source


def _with_companion(
    source: Source, role: str, leg: Leg, fields: Fields, uploads: Uploads, config: Config
) -> Source:
    if leg.kind == "file" and leg.holder not in link.tokens_in(fields):
        raise InputError("The second file is no longer among the uploads. Add it again.")
    variable = snippet.variable_for(role, len(source.dataset.regressors))
    holder = {"upload" if leg.kind == "file" else "example": leg.holder}

    def read(own: Fields) -> Source:
        return _one({**own, "column": leg.column}, uploads, config, variable)

    if leg.kind == "column":
        other = read(fields)
    else:
        other = as_another_file(fields, lambda own: read(link.SOURCE_DEFAULTS | own | holder))
    dataset, companion = source.dataset, other.dataset.series
    if leg.kind == "column":  # within one file, the columns' own names tell them apart
        companion = other.dataset.as_in_its_file
        dataset = replace(dataset, series=dataset.as_in_its_file) if role == AGAINST else dataset
    return replace(
        source,
        dataset=joined(dataset, role, companion),
        loading=f"{source.loading}\n{other.loading}",
        reading=_of_both(source.reading, other, role, leg.kind == "column"),
    )


def _of_both(first: Reading | None, other: Source, role: str, is_same_file: bool) -> Reading | None:
    """The first series' reading, with what the reader said of another one added."""
    second, name = other.reading, other.dataset.column or other.dataset.name
    if first is None or second is None:
        return first
    taken = f"It is set against {name!r}." if is_same_file else f"Against it: {second.summary}"
    if role != AGAINST:
        taken = f"{name!r} is a regressor." if is_same_file else f"A regressor: {second.summary}"
    more = {text: f"{name}: {text}" for text in second.warnings if text not in first.warnings}
    return replace(
        first,
        summary=f"{first.summary} {taken}",
        warnings=(*first.warnings, *more.values()),
        remarks=(*first.remarks, *(more[text] for text in second.remarks if text in more)),
    )


def _one(fields: Fields, uploads: Uploads, config: Config, variable: str = "series") -> Source:
    """Load one series, with no companions. Its `loading` code defines `variable`."""
    if name := fields["example"]:
        columns, example = list(example_table(name).columns), EXAMPLES[name.lower()]
        column = (fields["column"] or columns[0]) if len(columns) > 1 else None
        return Source(
            Dataset(load_example(name, column), example.title),
            f"Source: {example.credit}; public domain.",
            f"{variable} = {snippet.example_call(name, column)}",
            columns,
            is_example=True,
        )
    if fields["upload"]:
        return _uploaded(uploads, fields["upload"], link.given_in(fields, ReadOptions), variable)
    if not fields["regimes"]:
        raise InputError("Choose an example, upload a file, or simulate a series.")
    scenario = scenario_from(fields)
    limits.check_scenario(config, scenario, "duration")
    seed = checks.whole_number(parse_number(fields["path"], "path"), 0, "The seed", "path")
    return Source(
        Dataset(simulate(scenario, seed), "Simulation", true_changes(scenario)),
        f"{scenario.scheme.title()} steps, seed {seed}.",
        snippet.loading_simulation(scenario, seed),
        scenario=scenario,
    )


def _uploaded(uploads: Uploads, token: str, options: dict[str, str], variable: str) -> Source:
    name, content = uploads.name(token), uploads.read(token, options)
    if isinstance(content, Reading):
        loading = f"{variable} = {snippet.file_call(name, options)}"
        columns = list(dict(content.columns))
        dataset = named_after_its_file(Dataset(content.series, name), columns)
        return Source(dataset, "Your upload.", loading, columns, content)
    about = f"Restored from the saved analysis {name}."
    if isinstance(content, Saved):
        dataset = named_after_its_file(content.dataset)
        dataset = replace(dataset, source=dataset.source or name)
        regressors = tuple(str(each.series.name) for each in dataset.regressors)
        loading = snippet.loading_saved(name, variable, dataset)
        return Source(dataset, about, loading, saved_regressors=regressors)
    names = content.collection.names
    if (column := options.get("column", names[0])) not in names:
        raise InputError(f"The saved comparison has no series {checks.shown(column)}.", "column")
    dataset = replace(content.collection.dataset(column), source=name)
    return Source(
        dataset, about, f"{variable} = {snippet.saved_table(name)}[{column!r}].dropna()", names
    )


def load_several(fields: Fields, uploads: Uploads, config: Config, all_columns: bool) -> Several:
    if not fields["example"] and fields["upload"]:
        return _in_uploads(fields, uploads, config, all_columns)
    source = _one(fields, uploads, config)
    table = example_table(fields["example"]) if fields["example"] else source.dataset.series
    collection = Collection.of(table, source.dataset.source)
    limits.check(config, "max_series", len(collection.series), "series", None)
    loading = f"{source.loading}\ntable = series"
    if len(source.columns) > 1:
        call = f"gou.load_example({fields['example']!r}, name)"
        loading = f"table = {{name: {call} for name in {source.columns}}}"
    return Several(collection, [Leg("column", "", name) for name in collection.names], loading)


def _in_uploads(fields: Fields, uploads: Uploads, config: Config, all_columns: bool) -> Several:
    parts, places, others, calls, saved = [], [], [], [], None
    for number, token in enumerate(link.tokens_in(fields)):

        def read(own: dict[str, str], token: str = token) -> tuple[Any, dict[str, str]]:
            return uploads.collection(token, own, all_columns), own

        given, name = link.given_in(fields, ReadOptions), uploads.name(token)
        part, options = as_another_file(given, read) if number else read(given)
        if isinstance(part, Collection):
            which = {"columns": "series"} if part.left_out else {}
            calls.append(snippet.file_call(name, options | which, "read_table"))
        else:
            calls.append(snippet.saved_table(name))
            saved, part = part if isinstance(part, SavedComparison) else None, part.collection
        parts.append(part)
        kind, holder = ("file", token) if number else ("column", "")
        places += [Leg(kind, holder, column) for column in part.names]
        others += [Leg(kind, holder, column) for column in part.left_out]
        limits.check(config, "max_series", len(places), "series", None)
    joined = Collection.joined(parts)
    loading = loading_table(calls, parts, joined.names)
    return Several(joined, places + others, loading, saved if len(parts) == 1 else None)
