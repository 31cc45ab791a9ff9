"""The date sets of the automatic model's changes, each by the evidence of its own kind."""

import math
from dataclasses import replace

from gou_core.analyses.detect.model import Model
from gou_core.analyses.detect.regimes import Estimates
from gou_core.analyses.detect.story import DRIFT, JUMP, Story
from gou_core.inference.date_sets import Profile, flat_profile, profiles
from gou_core.inference.volatility import CLUSTERING_ALLOWANCE, score_table, size_scores

# A random walk can seem to revert for a while, which blurs the date at which reversion starts or
# stops. `python -m benchmarks.constants` derives by how much.
BESIDE_A_WALK = 1.4


def story_profiles(
    model: Model, story: Story, regimes: list[Estimates], min_length: int
) -> list[Profile]:
    """A profile for each of the story's points, from the evidence of that change's own kind."""
    likelihood, points, n = model.likelihood, story.points, model.n
    found = profiles(
        likelihood.sharing_speed() if story.shares_speed else likelihood, points, min_length
    )
    table, bounds = score_table(size_scores(model.plain_residuals(points))), (0, *points, n)
    for point, kind, _, _, first, last in story.changes:
        k = points.index(point)
        own, start, end = found[k], bounds[k], bounds[k + 2]
        if kind == JUMP:
            found[k] = flat_profile(point, n, own.gain, first, last)
        elif kind == DRIFT:
            is_blurred = (
                regimes[k].mean_reliable != regimes[k + 1].mean_reliable and not story.shares_speed
            )
            found[k] = replace(own, inflation=own.inflation * (BESIDE_A_WALK if is_blurred else 1))
        else:
            costs = table.split_costs(start, end, own.first, own.first + len(own.gains) - 1)
            gains = (table.cost(start, end) - costs) * n / table.total(points) / 2
            found[k] = Profile(
                point, own.first, gains, n, (-math.inf, -math.inf), CLUSTERING_ALLOWANCE
            )
    # Dates were found under other weights than the final ones, and a set must hold its own.
    return [replace(each, holds_point=True) for each in found]
