"""How large a shift of level would have to be, for the test to find it."""

import math

from gou_core.analyses.detect.result import Result

# In 2 logℓ: what a shift must gain on average, to be found four times in five.
# `python -m benchmarks.constants` derives it.
NEEDED_GAIN = 21.0


def detectable(result: Result) -> float:
    """The shift of level that is found four times in five, halfway through the longest regime.

    It is in the series' units, and inf if that regime may be a random walk.
    """
    regime = max(result.estimates, key=lambda each: each.segment.length)
    transition = regime.transition
    if not regime.mean_reliable or not transition.variance:
        return math.inf
    variance = transition.stationary_variance
    weight = regime.segment.length * transition.pull**2 * variance / transition.variance
    shift = (variance * squared_shift_for(NEEDED_GAIN, weight)) ** 0.5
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
