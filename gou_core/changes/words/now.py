"""The verdict's third line: the last value, and how unusual it is."""

import math

from gou_core.changes import present_state
from gou_core.changes.result import Result
from gou_core.changes.survey import Survey
from gou_core.changes.words.clauses import up_or_down
from gou_core.changes.words.happenings import when_of
from gou_core.present.dates import roughly
from gou_core.present.formatting import number

_PLACES = {1: "near its recent high", 0: "within its recent range", -1: "near its recent low"}


def last_value(result: Result) -> str:
    """Such as "Now 48.6, the lowest since Mar 2009". No model is needed for it."""
    sample, at = result.model.sample, present_state.last_trusted(result.model)
    text = f"Now {number(sample.series.iloc[-1])}"
    if at < sample.n:
        text += f", which may be a bad tick. Before it {number(sample.series.iloc[at])}"
    if extreme := present_state.extreme(result.model):
        since = "of all" if extreme.since is None else f"since {roughly(sample, extreme.since)}"
        text += f", the {'highest' if extreme.is_high else 'lowest'} {since}"
    return text


def now(result: Result, survey: Survey) -> str:
    """How unusual the last value is: also in its regime's sd, if that is shown to revert."""
    regime = result.estimates[-1]
    level, _, gap, reverts = survey.present or (0, 0, 0, False)
    if not regime.residual_sigma or (reverts and math.isnan(gap)):
        return f"{last_value(result)}. The present regime has no noise."
    text = last_value(result)
    if reverts:
        whose = "its regime's" if result.model.has_flat_levels else "this date's"
        text += f", {abs(gap):.1f} sd {'above' if gap > 0 else 'below'} {whose} level of "
        text += number(level)
    elif not present_state.extreme(result.model):
        text += f", {_PLACES[present_state.edge(result.model)]}"
    text += "."
    for each in survey.spells:
        if each.last == result.model.n and each.size > 0:
            ratio = number(each.values[1] / each.values[0], 2)
            text += f" Steps are now {ratio} times their usual size."
    for each in [each for each in survey.events if each.is_fresh][:1]:
        move = f"{when_of(result, each)}, {up_or_down(each.values)}"
        text += f" It is too early to tell whether this move lasts: {move}."
    return text
