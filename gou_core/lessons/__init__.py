"""The live part of each lesson: from its sliders to figures, a reading, and where to go on."""

from collections.abc import Callable

from gou_core.lessons import monitoring, process, proof, search
from gou_core.lessons.demonstration import Demonstration

# Each takes its sliders by name, and the width of its first figure.
DEMONSTRATIONS: dict[str, Callable[..., Demonstration]] = {
    "reversion": process.mean_reversion,
    "seasons": process.seasons,
    "one-change": search.one_change,
    "how-many": search.how_many,
    "noise": proof.noise,
    "walk": proof.walk_or_step,
    "jump": proof.three_kinds,
    "delay": monitoring.delay,
    "brent": search.brent_study,
}
