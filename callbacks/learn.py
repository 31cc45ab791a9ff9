"""The live figures of the open lesson."""

from callbacks.question import Question
from callbacks.runtime.services import Services
from callbacks.runtime.work import Answer, Work
from gou_core import checks
from gou_core.errors import InputError
from gou_core.lessons import DEMONSTRATIONS
from gou_core.links import analysis
from gou_core.links.fields import as_query, parse_number
from layouts import ids
from layouts.lessons import LESSONS
from layouts.parts import Updates, still


def lesson(_services: Services, question: Question) -> Work:
    key = checks.one_of(question.fields["lesson"], LESSONS, "The lesson", "lesson")
    values = {}
    for name, slider in LESSONS[key].sliders.items():
        values[name] = parse_number(question.fields[name], name)
        if not slider.least <= values[name] <= slider.most:
            raise InputError(
                f"{slider.label} runs from {slider.least:g} to {slider.most:g}. Move its slider."
            )

    def answer() -> Answer:
        shown = DEMONSTRATIONS[key](**values, width=question.width)
        charts = zip(ids.LESSON_CHARTS, shown.figures, strict=False)
        updates: Updates = {chart: {"figure": still(figure)} for chart, figure in charts}
        updates[ids.LESSON_READING] = {"children": shown.reading}
        updates[ids.LESSON_LINK] = {"href": f"./?{as_query(shown.analysis, analysis.DEFAULTS)}"}
        return {"updates": updates}

    return Work(answer)
