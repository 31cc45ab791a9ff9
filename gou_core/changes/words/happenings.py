"""The list "What happened": each change of the fit, what else is seen, and what is minor."""

from gou_core.changes.event import HOLDS_UP, JUMP, MOVE, SPELL, Event
from gou_core.changes.result import Result
from gou_core.changes.survey import Survey, is_minor
from gou_core.changes.words.clauses import clauses_of
from gou_core.changes.words.tables import MOST_ROWS
from gou_core.changes.words.wording import half_life_of
from gou_core.inference.calibration import p_text
from gou_core.phrases import counted
from gou_core.present.dates import roughly, roughly_between, when
from gou_core.present.formatting import number
from gou_core.present.text_table import TextTable

IN_FIT, ALSO_SEEN, MINOR = "What happened", "Also seen", "Near misses and spells"
HEADER = ["When", "Kind", "What", "How sure"]


def sections(survey: Survey, most: int | None = MOST_ROWS) -> dict[str, list[Event]]:
    """The events under each heading that has any, in order of time."""
    others = sorted(each for each in survey.events if not each.in_fit)
    own = survey.in_fit[:most]
    found = {
        IN_FIT: own,
        ALSO_SEEN if own else IN_FIT: [each for each in others if not is_minor(each)],
        MINOR: [each for each in others if is_minor(each)],
    }
    return {title: events for title, events in found.items() if events}


def as_tables(result: Result, survey: Survey, most: int | None = MOST_ROWS) -> dict[str, TextTable]:
    return {
        title: TextTable(HEADER, [cells(result, survey, each) for each in events])
        for title, events in sections(survey, most).items()
    }


def cells(result: Result, survey: Survey, event: Event) -> list[str]:
    kind, what = _spell(result, survey, event) if event.kind == SPELL else _change(result, event)
    if event.is_fresh:
        what += "; too early to tell whether it lasts"
    if event.or_trend:
        what += "; a step or a trend"
    return [when_of(result, event), kind.capitalize(), what, grade_of(result, event)]


def when_of(result: Result, event: Event) -> str:
    if event.kind in (MOVE, SPELL):
        return _between(result, *event.span)
    return when(result.model.sample, event.point)


def grade_of(result: Result, event: Event) -> str:
    sure = f" ({p_of(result, event)})" if event.status == HOLDS_UP else ""
    return event.status.capitalize() + sure


def p_of(result: Result, event: Event) -> str:
    borderline = ", borderline" if event.is_borderline(result.settings.level) else ""
    return p_text(event.p_value, result.settings.replicates) + borderline


def _between(result: Result, start: int, end: int) -> str:
    sample = result.model.sample
    return when(sample, end) if end == start + 1 else roughly_between(sample, start, end)


def _change(result: Result, event: Event) -> tuple[str, str]:
    """The kind's plain name, and what changed. Lacking another size, it gets its half-lives."""
    clauses, difference = clauses_of(event), event.difference
    first, texts = clauses[0], list(map(str, clauses))
    if difference.course:
        place = next(k for k, each in enumerate(clauses) if each.subject in ("rise", "fall"))
        texts[place] += f" ({_between(result, *event.span)})"
    if not first.title:
        texts[0] = texts[0].removeprefix(f"{first.subject} ")
    if difference.speed and difference.half_lives and not any(each.rest for each in clauses):
        before, after = (half_life_of(result, each) for each in difference.half_lives)
        texts.append(f"half-life from {before} to {after}")
    if event.kind == JUMP and event.first > event.point:
        texts.append(f"{counted(event.first - event.point, 'step')} later")
    return first.title or first.subject, ", ".join(texts)


def _spell(result: Result, survey: Survey, spell: Event) -> tuple[str, str]:
    """It is measured against the stretch between the changes around it."""
    points, sample = survey.regimes, result.model.sample
    middle = sum(spell.span) / 2
    start = max((at for at in points if at < middle), default=0)
    end = min((at for at in points if at > middle), default=sample.n)
    usual = f"usual from {roughly(sample, start)} to {roughly(sample, end)}" if points else "usual"
    what = f"steps {number(spell.values[1] / spell.values[0], 2)} times as large as {usual}"
    return "wild spell" if spell.size > 0 else "calm spell", what
