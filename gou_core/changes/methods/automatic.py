"""The automatic model's method: each kind of change in turn, each tested against noise."""

from dataclasses import replace
from typing import Any, Self

from gou_core.arrays import Points
from gou_core.changes.analysis import Analysis
from gou_core.changes.event import JUMP, Event
from gou_core.changes.inference.date_sets import Profile, profiles
from gou_core.changes.kinds import KINDS
from gou_core.changes.methods.base import Method
from gou_core.changes.regimes import Estimates
from gou_core.changes.story import Story
from gou_core.errors import InputError
from gou_core.inference.calibration import KindSignificance, Significance
from gou_core.settings import analysis as declared

# A random walk can seem to revert for a while, which blurs the date at which reversion starts or
# stops. `python -m benchmarks.constants` derives by how much.
BESIDE_A_WALK = 1.4


class AutomaticModel(Method):
    searches_for_each_h = 200

    @classmethod
    def solved(cls, analysis: Analysis) -> Self:
        story = story_of(analysis)
        found = cls(analysis.under(story), story)
        if (count := analysis.settings.n_changes) is None:
            return found
        story = found._with(count)
        return cls(analysis.under(story), story)

    def partitions(self, reach: int) -> dict[int, Points]:
        """Its own changes, the largest first, and then the best further ones of drift."""
        own = self.holding_up()
        story, ranked = own.story, own.ranked()
        fewer = (story.without(ranked[count:]).points for count in range(len(ranked)))
        length = own.analysis.searcher.min_length
        problem = own.analysis.likelihood.with_known(story.points).problem(length, exact=False)
        more = own.analysis.searcher.remember(
            f"beside {story.points} {reach}", lambda: [each.points for each in problem.curve(reach)]
        )
        return {len(points): tuple(points) for points in (*fewer, *more) if len(points) <= reach}

    def ranked(self) -> list[Event]:
        """The changes by size, borderline ones last. The kinds' p-values have different floors."""
        model, level = self.analysis.model, self.analysis.settings.level

        def rank(found: Event) -> tuple[bool, float]:
            before, after = KINDS[found.kind].values(model, self.story, found)
            unit = model.sample.series.iloc[found.point] if model.sample.log else 1.0
            return found.is_borderline(level), -abs(after - before) / unit

        return sorted((e for e in self.story.changes if e.point not in self.story.known), key=rank)

    def at_min_length(self, min_length: int) -> Points:
        return self.solved(self.analysis.tested.changed(min_length=min_length)).story.points

    def significance(self, **test_settings: Any) -> Significance:
        analysis = self.analysis.tested.changed(**test_settings)
        found, settings = story_of(analysis).strongest, analysis.settings
        share = self.shares.get(found.kind, 1.0)
        return KindSignificance.of(
            found.p_value, found.scores, share, settings.level, settings.replicates
        )

    def profiles(self, regimes: list[Estimates]) -> list[Profile]:
        model, story, length = self.analysis.model, self.story, self.analysis.searcher.min_length
        likelihood = model.likelihood.sharing_speed() if story.shares_speed else model.likelihood
        found = profiles(likelihood, story.points, length)
        for change in story.changes:
            own = found[k := story.points.index(change.point)]
            if regimes[k].mean_reliable != regimes[k + 1].mean_reliable and not story.shares_speed:
                own = replace(own, inflation=own.inflation * BESIDE_A_WALK)
            found[k] = KINDS[change.kind].profile(model, story, change, own)
        # Dates were found under other weights than the final ones, and a set must hold its own.
        return [replace(each, holds_point=True) for each in found]

    def holding_up(self) -> Self:
        return self if self.analysis.settings.n_changes is None else self.at(None)

    @property
    def shares(self) -> dict[str, float]:
        return shares_of_test_level(self.analysis.settings)

    def _with(self, count: int) -> Story:
        """The story cut or filled to this many changes."""
        story = self.story
        own = type(self)(self.analysis.changed(n_changes=None), story)
        points = own.partitions(max(count, self.analysis.settings.reach))
        if count not in points:
            raise InputError(
                f"{count:,} change points do not fit beside the {len(story.points)} that hold up. "
                f"Ask for at most {max(points):,}, or lower h.",
                "n_changes",
            )
        kept = story.without([each for each in story.changes if each.point not in points[count]])
        return kept.adding([Event(at) for at in points[count] if at not in kept.points])


def shares_of_test_level(settings: declared.Settings) -> dict[str, float]:
    """Each kind's share of the test level. No jump is sought if the regimes share their level."""
    names = [k for k in settings.kinds or KINDS if k != JUMP or settings.changing != "speed"]
    total = sum(KINDS[name].share for name in names)
    return {name: kind.share / total for name, kind in KINDS.items() if name in names}


def story_of(analysis: Analysis) -> Story:
    """What each kind finds in turn, through the memo."""
    settings = analysis.settings

    def found() -> list[Any]:
        story = Story(analysis.model.known)
        for name, share in shares_of_test_level(settings).items():
            if not story.changes or analysis.under(story).model.noise_under(story.points).any():
                story = KINDS[name].find(analysis, story, share)
        return story.as_json()

    key = f"changes {settings.kinds} {settings.level} {settings.replicates} seed={settings.seed}"
    return Story.from_json(analysis.searcher.remember(key, found))
