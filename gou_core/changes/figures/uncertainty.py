"""How sure: a date's likelihood profile, and the data against series with no change."""

import numpy as np

from gou_core.changes.result import Result
from gou_core.inference.calibration import KindSignificance, Significance
from gou_core.present import theme
from gou_core.present.theme import Figure, Trace
from gou_core.present.timeline import Timeline, extremes, numbers

_DEPTH = 6  # the profile is drawn down to this many times the set's depth
# For each kind of test, the scale of its statistic, and the penalties that this must pass.
_NULL_WORDS = {
    Significance: (
        "Smallest penalty φ that finds no change",
        ["Current penalty", "Calibrated penalty"],
    ),
    KindSignificance: ("Strength of the best change of drift, as a z-score", ["Penalty"]),
}


def profile_figure(result: Result, index: int) -> Figure:
    """The gain in logℓ at each date that one change point could take."""
    profile, timeline = result.profiles[index], Timeline(result.model.sample.labels)
    cutoff, best = profile.cutoff(0.95), float(profile.gains.max())
    bottom = max(best - _DEPTH * (best - cutoff), min(float(profile.gains.min()), cutoff - 1))
    # Far from the peak a strong change's profile is only a slope; show the part that matters.
    near = np.flatnonzero(profile.gains >= bottom)
    room = max((near[-1] - near[0]) // 4, 10)
    start = max(min(near[0], profile.point - profile.first) - room, 0)
    gains = profile.gains[start : max(near[-1], profile.point - profile.first) + room + 1]
    kept = extremes(gains, 1500)
    x = timeline.at(profile.first + start + kept)
    hover: Trace = {"hovertemplate": "%{x}: gain %{y:.2f}<extra></extra>"}
    inside = np.where(gains[kept] >= cutoff, gains[kept], np.nan)
    axis = timeline.axis()
    del axis["range"]
    return theme.figure(
        [
            theme.line(x, numbers(gains[kept]), theme.ACCENT, name="Gain in logℓ", **hover),
            theme.markers(x, numbers(inside), theme.ALERT, 5, name="95% set", hoverinfo="skip"),
            theme.markers(
                timeline.at([profile.point]), [profile.gain], theme.INK, 14, "circle-open"
            )
            | {"name": "Change point", **hover},
        ],
        xaxis=axis,
        yaxis=theme.axis("Gain in logℓ", range=[min(bottom, profile.gain - 1), best + 1.5]),
        shapes=[theme.horizontal_rule(cutoff)],
        showlegend=True,
        hovermode="x",
    )


def gain_figure(result: Result) -> Figure:
    """The whole profile of a result's first change point, with no set of dates."""
    profile, timeline = result.profiles[0], Timeline(result.model.sample.labels)
    kept = extremes(profile.gains, 1500)
    gains = theme.line(
        timeline.at(profile.first + kept), numbers(profile.gains[kept]), theme.ACCENT
    )
    return theme.figure(
        [gains | {"name": "Gain in logℓ", "hovertemplate": "%{x}: gain %{y:.2f}<extra></extra>"}],
        xaxis=timeline.axis(),
        yaxis=theme.axis("Gain in logℓ", rangemode="tozero"),
        hovermode="x",
    )


def null_figure(test: Significance) -> Figure:
    counts, edges = np.histogram(test.null_statistics, bins=24)
    scale, (first, *others) = _NULL_WORDS[type(test)]
    marks = {
        "Your data": (test.statistic, theme.ALERT, "solid"),
        first: (test.penalty, theme.INK, "dot"),
        **dict.fromkeys(others, (test.calibrated_penalty, theme.PALETTE[2], "dash")),
    }
    top = int(counts.max()) * 1.05
    return theme.figure(
        [
            theme.bars(numbers((edges[1:] + edges[:-1]) / 2), counts.tolist(), theme.PALETTE[4])
            | {"name": "No change", "hovertemplate": "%{y} series<extra></extra>"},
            *(
                theme.line([x, x], [0, top], colour, 2, dash, name=name)
                | {"hovertemplate": f"{name}: %{{x:.3~g}}<extra></extra>"}
                for name, (x, colour, dash) in marks.items()
            ),
        ],
        xaxis=theme.axis(scale),
        yaxis=theme.axis("Simulated series"),
        showlegend=True,
        bargap=0.05,
    )
