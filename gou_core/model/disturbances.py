"""The kinds of noise that a simulation can have, beside the paper's normal steps."""

import numpy as np

from gou_core.arrays import Floats

DISTURBANCES = {
    "normal": "Normal, as in the paper",
    "garch": "GARCH: calm and wild spells",
    "jumps": "Jumps: 1% of steps, by 10 σ",
    "quotes": "Quote noise of 1.5 σ",
}
QUOTE_NOISE = 1.5  # times the σ of one step, on each observation

_ARCH, _MEMORY, _FREEDOM = 0.08, 0.91, 6
_JUMP, _JUMP_RATE = 10, 0.01


def noise_steps(kind: str, n: int, random: np.random.Generator) -> Floats:
    """n random steps with variance 1, apart from jumps. `Stepper.path` adds any quote noise."""
    if kind == "garch":
        variance, steps = 1.0, []
        for draw in (random.standard_t(_FREEDOM, n) * (1 - 2 / _FREEDOM) ** 0.5).tolist():
            steps.append(draw * variance**0.5)
            variance = 1 - _ARCH - _MEMORY + _ARCH * steps[-1] ** 2 + _MEMORY * variance
        return np.array(steps)
    normal = random.standard_normal(n)
    if kind == "jumps":
        normal += np.where(random.random(n) < _JUMP_RATE, random.choice([-_JUMP, _JUMP], n), 0)
    return normal
