"""How large a shift of level would have to be, for the test to find it."""

import math

from gou_core.changes.event import DRIFT
from gou_core.changes.result import Result, method_of

# In 2 logℓ: what a shift must gain on average, to be found four times in five.
# `python -m benchmarks.constants` derives it, at this test level.
NEEDED_GAIN, _AT_LEVEL = 21.0, 0.05
_FOUR_IN_FIVE = 0.84  # the root of a gain is about normal, with sd 1


def detectable(result: Result) -> float:
    """The shift of level that is found four times in five, halfway through the longest regime.

    It is in the series' units, and inf if that regime may be a random walk. It is NaN if no
    shift is sought.
    """
    if DRIFT not in method_of(result).shares or result.settings.changing == "speed":
        return math.nan
    # In noise the chance of a gain falls by e for each rise of 2.
    bar = (NEEDED_GAIN**0.5 - _FOUR_IN_FIVE) ** 2
    bar += 2 * math.log(_AT_LEVEL / result.settings.level)
    needed = (bar**0.5 + _FOUR_IN_FIVE) ** 2
    regime = max(result.estimates, key=lambda each: each.segment.length)
    transition = regime.transition
    if not regime.mean_reliable or not transition.variance:
        return math.inf
    variance = transition.stationary_variance
    weight = regime.segment.length * transition.pull**2 * variance / transition.variance
    shift = (variance * squared_shift_for(needed, weight)) ** 0.5
    if not result.model.sample.log:
        return shift
    return float(result.model.sample.in_data_units(regime.long_run_mean) * math.expm1(shift))


def squared_shift_for(gain: float, weight: float) -> float:
    """The d² at which a shift of d stationary sd gains weight × d² / (4 + d²) + d² / 4.

    `weight` is about n αΔt / 2. The first term is bounded, since under no change a slower speed
    explains most of a large shift. The second comes from the move to the new level.
    """
    middle = 2 * (gain - weight - 1)
    return middle + math.sqrt(middle**2 + 16 * gain)
