"""Whether noise alone would do this. It follows the first result, and never delays it."""

from callbacks.effort import fit_work
from callbacks.question import Question
from callbacks.runtime.services import Services
from callbacks.runtime.work import Answer, Work
from gou_core.fit import Fit
from gou_core.parallel import core_count
from layouts import ids, tabs, verdict
from layouts.parts import Component

_UNASKED_SECONDS = 20  # a longer test waits for a click


def noise(services: Services, question: Question) -> Work:
    def answer(result: Fit) -> Answer:
        test = result.significance()
        return _showing(verdict.noise(result, test), tabs.null_distribution(test))

    work = fit_work(question.analysis(services), answer, tests=True)
    if work.seconds > _UNASKED_SECONDS and question.fields["test"] != "yes":
        return Work(lambda: _showing(verdict.untested(work.seconds / core_count()), None))
    return work


def _showing(line: Component, chart: Component) -> Answer:
    return {"updates": {ids.NOISE: {"children": line}, ids.NULL_CHART: {"children": chart}}}
