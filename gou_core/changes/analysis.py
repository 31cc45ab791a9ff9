"""The model of one series with all of its settings, and the cache that it may come from."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Protocol

from gou_core.arrays import Points
from gou_core.changes.base_analysis import BaseAnalysis
from gou_core.changes.model import Model
from gou_core.changes.story import Story
from gou_core.data.dataset import Dataset
from gou_core.inference.likelihood import Likelihood
from gou_core.search.searcher import Memo
from gou_core.settings.analysis import Settings, model_key

_KEPT_STEPS = 50_000  # in all the refits that an analysis holds


class Cache(Protocol):
    """Where a server keeps work between requests. A key is plain JSON."""

    def model(self, key: object, prepare: Callable[[], Model]) -> Model: ...

    def memo(self, key: object) -> Memo: ...


def cache_key(dataset: Dataset, settings: Settings) -> object:
    """The key of a `Model`. Settings that affect only the search are no part of it."""
    return [dataset.key, model_key(settings)]


@dataclass(frozen=True, eq=False)
class Analysis(BaseAnalysis):
    """One series with its model and settings, ready to search. One model has one memo."""

    dataset: Dataset
    settings: Settings
    model: Model
    memo: Memo
    cache: Cache | None
    key: object  # of the model in the cache
    pelt_first: bool = False
    # This analysis before any refit, which `tested` returns.
    under_no_change: "Analysis | None" = None
    chosen: frozenset[str] = frozenset()  # the settings that the user left to the data
    story: Story = Story(())  # noqa: RUF009 (what the method found, once this is in a `Result`)
    # The latest refits, by their keys, since the automatic model asks for each several times.
    latest: dict[object, tuple[Model, Memo]] = field(default_factory=dict)

    @classmethod
    def prepare(cls, dataset: Dataset, settings: Settings, cache: Cache | None) -> "Analysis":
        key = cache and cache_key(dataset, settings)
        model, memo = _through(cache, key, partial(Model.prepare, dataset, settings))
        used, chosen = settings.changed(**model.choices), frozenset(model.choices)
        # With a cache the first answer need not wait for the curve: a later request will find it.
        return cls(dataset, used, model, memo, cache, key, cache is not None, chosen=chosen)

    @property
    def likelihood(self) -> Likelihood:
        return self.model.likelihood

    def refitted(self, points: Points, jumps: Points = (), trends: bool = False) -> "Analysis":
        tested = self.under_no_change or self
        key = [tested.key, points, jumps, trends]
        if (found := tested.latest.get((points, jumps, trends))) is None:
            refit = partial(tested.model.refitted, self.settings, points, jumps, trends)
            found = _through(self.cache, key, refit)
            if len(tested.latest) * tested.model.n > _KEPT_STEPS:
                tested.latest.clear()
            tested.latest[points, jumps, trends] = found
        model, memo = found
        return replace(self, model=model, memo=memo, key=key, under_no_change=tested)

    def under(self, story: Story) -> "Analysis":
        """This analysis refitted under a story's changes, jumps and trend."""
        if story.points == story.known and not story.jumps and not story.trend:
            return self.tested
        return self.refitted(story.points, story.jumps, story.trend)

    def given(self, story: Story) -> "Analysis":
        """As `under`, with the story's changes taken as known: the null of a test for one more."""
        fitted = self.under(story)
        key = [fitted.key, "known", story.points]
        model, memo = _through(self.cache, key, partial(fitted.model.with_known, story.points))
        return replace(fitted, model=model, memo=memo, key=key, under_no_change=None, latest={})

    @property
    def tested(self) -> "Analysis":
        if self.under_no_change is None:
            return self
        return replace(self.under_no_change, settings=self.settings, chosen=self.chosen)

    def changed(self, **search_only: Any) -> "Analysis":
        """A copy with other values for settings that leave the model as it is."""
        return replace(self, settings=self.settings.changed(**search_only))


def _through(cache: Cache | None, key: object, prepare: Callable[[], Model]) -> tuple[Model, Memo]:
    return (cache.model(key, prepare), cache.memo(key)) if cache else (prepare(), {})
