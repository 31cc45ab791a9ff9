"""The open tab. The others are not computed."""

from callbacks.effort import curve_seconds, fit_work
from callbacks.question import Question
from callbacks.runtime.limits import Effort
from callbacks.runtime.services import Services
from callbacks.runtime.work import Answer, Work
from gou_core import checks
from gou_core.fit import Fit
from gou_core.model.labels import label_text
from layouts import ids, tabs
from layouts.controls import options
from layouts.data_tab import data_tab
from layouts.parts import Component, Updates, key_of
from layouts.verdict import MOST_ROWS

_SEARCHES_ACROSS_H = 13
_DRAWING_SECONDS = 5e-7  # for each observation, to simulate or diagnose


def tab(services: Services, question: Question) -> Work:
    name = checks.one_of(question.fields["tab"], tabs.TABS, "The tab", "tab")
    if name == "data":  # it needs no fit, so it is there when the fit is refused
        dataset = services.datasets.dataset(question.fields)
        content = data_tab(dataset.series, dataset.about, dataset.report, question.fields)
        return Work(lambda: {"updates": _only(name, content)})

    analysis = question.analysis(services)
    seconds = analysis.problem.n * _DRAWING_SECONDS
    if name == "sensitivity":
        seconds += curve_seconds(analysis) + _SEARCHES_ACROSS_H * Effort.of(analysis).one_search

    def answer(result: Fit) -> Answer:
        return {
            "updates": _only(name, _content(name, result, question)) | _profiles(result, question)
        }

    return fit_work(analysis, answer, seconds)


def _content(name: str, result: Fit, question: Question) -> Component:
    if name == "changes":
        return tabs.change_points(result, question.count("profile", 1, result.n_changes) - 1)
    if name == "parameters":
        return tabs.parameters(result, question.fields["bias"] == "yes")
    if name == "sensitivity":
        tested = result._analysis.knows_null()
        return tabs.sensitivity(
            result, result.significance().calibrated_penalty if tested else None
        )
    if name == "diagnostics":
        return tabs.diagnostics(result)
    return tabs.model(result, question.count("shocks", 0, 10**9), question.count("horizon", 1, 30))


def _only(name: str, content: Component) -> Updates:
    return {
        ids.tab_content(other): {"children": content if other == name else None}
        for other in tabs.TABS
    }


def _profiles(result: Fit, question: Question) -> Updates:
    dates = enumerate(result.change_dates[:MOST_ROWS], 1)
    choices = {str(number): f"Change {number}: {label_text(date)}" for number, date in dates}
    shown = choices.get(str(question.count("profile", 1, result.n_changes)), "No change point")
    return {
        key_of(ids.field("profile")): {
            "data": options(choices),
            "placeholder": shown,
            "disabled": not choices,
        }
    }
