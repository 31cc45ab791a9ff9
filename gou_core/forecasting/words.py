"""An outlook in words, tables and plain values."""

import math
from collections.abc import Mapping

import numpy as np

from gou_core.changes.words.caveats.of_data import on_bad_values
from gou_core.changes.words.clauses import yearly
from gou_core.data.labels import YEAR
from gou_core.forecasting import levels
from gou_core.forecasting.futures import MOST_VALUES, SHORT_HISTORY, Futures
from gou_core.forecasting.parameters import level_wanders, parameters, trend
from gou_core.forecasting.record import FEWEST_TO_TELL, OUTLOOK, Record
from gou_core.phrases import counted, listed, printable_lines
from gou_core.present.dates import date_writer, span, when
from gou_core.present.formatting import NOTHING, digits_apart, duration, fixed, number
from gou_core.present.text_table import TextTable

NO_ADVICE = "It assumes that the future resembles the past, and is no advice to trade."

_ROWS = 4
_ALIKE = 0.15  # the present σ and the usual one

Levels = Mapping[str, float]  # under "above" and "below"


def chance_text(chance: float) -> str:
    """In whole percent, which is as fine as the paths allow."""
    return "under 1%" if chance < 0.01 else "over 99%" if chance > 0.99 else f"{chance:.0%}"


def horizon(futures: Futures) -> str:
    sample = futures.learnt.sample
    if sample.calendar is None:
        return counted(futures.steps, "step")
    if sample.calendar.has_trading_hours:
        return span(sample, futures.steps)
    return duration((futures.labels[-1] - futures.labels[0]) / YEAR)


def likely_range(futures: Futures) -> str:
    """Such as "38.2 to 71.0"."""
    return _between(futures, futures.steps, 80)


def in_brief(futures: Futures) -> str:
    """For the third line of a fit's verdict."""
    return f"In {horizon(futures)}: {likely_range(futures)} (80% range)."


def verdict(futures: Futures) -> str:
    median = number(futures.ranges["median"].iloc[-1], _digits(futures))
    return (
        f"In {horizon(futures)}, at {_date(futures, futures.steps)}, the chance is 80% that it "
        f"lies from {likely_range(futures)}. The median is {median}, and it is now "
        f"{number(futures.last, _digits(futures))}."
    )


def range_table(futures: Futures) -> TextTable:
    steps = np.unique(np.ceil(np.linspace(0, futures.steps, _ROWS + 1)[1:]).astype(int))
    medians, percents = futures.ranges["median"].to_numpy(), (50, 80, 95)
    return TextTable(
        ["At", "Median", *(f"{percent}% range" for percent in percents)],
        [
            [
                _date(futures, step),
                number(medians[step], _digits(futures)),
                *(_between(futures, step, percent) for percent in percents),
            ]
            for step in steps.tolist()
        ],
    )


def on_level(futures: Futures, level: float, side: str | None = None) -> str:
    """The chance of ending on that side of it, by default the far one, and of getting there."""
    far = "above" if level > futures.last else "below"
    side, written = side or far, _exact(level)
    ends = levels.chance(futures, **{side: level}, touch=False)
    text = f"The chance of ending {side} {written} is {chance_text(ends)}"
    if level == futures.last:
        return f"{text}. It is there now."
    arrival = levels.time_to(futures, level)
    text += f", and of {'rising' if far == 'above' else 'falling'} to it on the way "
    text += f"{chance_text(arrival.chance)}."
    if arrival.steps is None:
        return text
    median, lower, upper = (_date(futures, step) for step in arrival.steps)
    return f"{text} If it gets there, then around {median} (80%: {lower} to {upper})."


def on_regime(futures: Futures) -> str:
    """Whether the futures rest on the present regime, and what else shapes them."""
    learnt, sample = futures.learnt, futures.learnt.sample
    text = "It rests on the whole history, and not on the last regime alone."
    if learnt.motion is None:
        text = "The series stands still between its steps, and so do its futures."
    elif learnt.regime:
        start = learnt.regime.estimates.segment.start
        regime = f"regime from {when(sample, start)}" if start else "one regime"
        which = f"the default fit's {regime}"
        text = f"It rests on {which}, which reverts."
        if learnt.motion.start < start:
            text = f"It rests on the whole history, since {which} is still short."
        elif level_wanders(learnt):
            text += " Its level may wander, so the range keeps widening."
    if learnt.motion and learnt.jumps.recur:
        text += f" It has jumped {len(learnt.jumps.sizes)} times, and may again."
    if drift := trend(learnt):
        drift, unit = (drift, "year") if sample.knows_years else (drift * sample.dt, "step")
        size = yearly(math.expm1(min(drift, 99)) if sample.log else drift, sample.log)
        text += f" It trends by {size} a {unit}."
    if bounds := [f"a {name} of {_exact(value)}" for name, value in futures.held_by.items()]:
        text += f" It keeps to {listed(bounds)}."
    return text


def on_parameters(futures: Futures) -> str:
    found, learnt = parameters(futures.learnt), futures.learnt
    sigma = f"σ {number(found.sigma)} for a year{', in logs' if learnt.sample.log else ''}"
    if not math.isclose(found.sigma_now, found.sigma, rel_tol=_ALIKE):
        sigma += f"; at present it is {number(found.sigma_now)}"
    if math.isnan(found.alpha):
        return f"Reversion to a level is not shown. As a random walk, it has {sigma}."
    steps, is_timed = found.half_life / learnt.sample.dt, learnt.settings.dt is None
    half_life = span(learnt.sample, steps) if is_timed else duration(found.half_life)
    return (
        f"Today's plain OU process: level {number(found.level, _digits(futures))}"
        f"{' at this date' if learnt.model.seasons.terms else ''}, speed α "
        f"{number(found.alpha)} (a half-life of {half_life}), and {sigma}."
    )


def on_record(futures: Futures, record: Record) -> str:
    own = record.table.loc[OUTLOOK].to_dict()
    if not (count := int(own["forecasts"])):
        return f"The series is too short for a past forecast of {horizon(futures)}."
    held = f"its 80% range held in {round(own['coverage_80'] * count)} of {count}"
    if count < FEWEST_TO_TELL:
        return (
            f"There are too few independent past forecasts of {horizon(futures)} to tell whether "
            f"it beats a random walk: {held}."
        )
    verdicts = {1: "beat", 0: "did no better than", -1: "did worse than"}
    text = f"In the past it {verdicts[record.against_the_walk]}"
    if gain := 0 if math.isnan(own["loss"]) else round(100 * (1 - own["loss"])):
        doubt = "" if record.against_the_walk else ", which may be chance"
        size = f"{abs(gain)}% {'less' if gain > 0 else 'more'} error{doubt}"
        return f"{text} a random walk ({size}), and {held}."
    return f"{text} a random walk, and {held}."


def record_table(record: Record) -> TextTable:
    def share(value: float) -> str:
        return NOTHING if math.isnan(value) else f"{value:.0%}"

    return TextTable(
        ["Method", "Forecasts", "80% range held", "95% range held", "Error"],
        [
            [
                str(method)[0].upper() + str(method)[1:],
                f"{row['forecasts']:.0f}",
                share(row["coverage_80"]),
                share(row["coverage_95"]),
                NOTHING if math.isnan(row["loss"]) else fixed(row["loss"]),
            ]
            for method, row in record.table.iterrows()
        ],
        "The error is the pinball loss, as a multiple of the random walk's.",
    )


def cautions(futures: Futures) -> list[str]:
    """The notes that the library also gives as warnings."""
    count, found = futures.learnt.sample.n + 1, []
    if count < SHORT_HISTORY:
        found.append(
            f"The history is short, at {count} values, so the ranges are rough. "
            f"{SHORT_HISTORY} or more do better."
        )
    if futures.steps > count / 2:
        found.append(
            f"The horizon of {futures.steps:,} steps is long beside a history of {count:,} values, "
            f"which cannot show how far the series may go. Up to {count // 2:,} steps are safer."
        )
    return found


def notes(futures: Futures) -> list[str]:
    learnt, found = futures.learnt, cautions(futures)
    found += [
        f"The jump at {when(learnt.sample, jump.at)} is too recent to be sure of. It lasts in "
        f"{chance_text(jump.chance)} of the futures, and fades in the rest."
        for jump in learnt.jumps.fresh
    ]
    sample = learnt.sample
    bad = sample.series.iloc[sample.left_out[sample.left_out < sample.n]]
    found += [note.text] if (note := on_bad_values(bad, sample.labels)) else []
    if learnt.dataset.regressors:
        found.append("The outlook leaves out the regressors.")
    return found


def basis(futures: Futures) -> str:
    """What it was learnt from."""
    learnt, sample = futures.learnt, futures.learnt.sample
    seasons = [words for _, words in learnt.model.seasons.groups()]
    which = "the last " if len(learnt.dataset.series) > MOST_VALUES else ""
    return (
        f"{futures.values.shape[1]:,} futures, simulated from {which}{sample.n + 1:,} values"
        f"{' in logs' if sample.log else ''}{f', with {listed(seasons)}' if seasons else ''}. "
        f"{NO_ADVICE}"
    )


def summary(futures: Futures, record: Record | None = None, asked: Levels | None = None) -> str:
    opening = [f"{futures.name}: {verdict(futures)}"]
    opening += [on_level(futures, level, side) for side, level in (asked or {}).items()]
    parts = [printable_lines(*opening), range_table(futures).as_text()]
    parts.append(f"{on_regime(futures)} {on_parameters(futures)}")
    if record:
        parts += [on_record(futures, record), record_table(record).as_text()]
    closing = [*(f"Note: {note}" for note in notes(futures)), basis(futures)]
    return "\n\n".join([*parts, printable_lines(*closing)])


def _exact(value: float) -> str:
    return f"{value:,.15g}".replace("-", "−")


def _digits(futures: Futures) -> int:
    return digits_apart([futures.ranges[f"{end}_80"].iloc[-1] for end in ("lower", "upper")])


def _between(futures: Futures, step: int, percent: int) -> str:
    ends = (futures.ranges[f"{end}_{percent}"].iloc[step] for end in ("lower", "upper"))
    return " to ".join(number(end, _digits(futures)) for end in ends)


def _date(futures: Futures, step: int) -> str:
    sample = futures.learnt.sample
    text = date_writer(sample.labels)(futures.labels[step])
    return f"step {text}" if sample.dates is None and futures.labels[0] == sample.n else text
