"""The first screen of an analysis: the verdict, the chart and the regime table."""

from functools import partial

from callbacks.effort import fit_work
from callbacks.question import Question
from callbacks.runtime.datasets import Dataset
from callbacks.runtime.services import Services
from callbacks.runtime.work import Answer, Work, refusal
from gou_core.errors import InputError
from gou_core.examples import EXAMPLES
from gou_core.figures.series import series_figure
from gou_core.figures.timeline import Timeline
from gou_core.fit import Fit
from layouts import ids, verdict
from layouts.parts import Updates
from layouts.sidebar import column_updates


def fit(services: Services, question: Question) -> Work:
    try:
        dataset = services.datasets.dataset(question.fields)
    except InputError as error:
        if not (token := question.fields["upload"]):
            raise
        unread = refusal(error) | {
            "updates": {ids.FILE_NAME: {"children": services.uploads.name(token)}}
        }
        return Work(lambda: unread)
    try:
        analysis = services.datasets.analysis(dataset, question.fields)
    except InputError as error:
        # The file was read, and another of its columns may be the remedy.
        refused = refusal(error)
        return Work(lambda: refused | {"updates": _source_updates(dataset, question)})
    return fit_work(analysis, partial(_first_screen, dataset, question))


def _first_screen(dataset: Dataset, question: Question, result: Fit) -> Answer:
    fields, labels = question.fields, result._problem.sample.labels
    figure = series_figure(
        result,
        question.view.get("window"),
        log_scale=fields["scale"] == "log",
        width=question.width,
        truth=dataset.planted,
    )
    bounds = (0, *result.change_points, len(labels) - 1)[: verdict.MOST_ROWS + 1]
    column = f"{dataset.series.name}, from " if len(dataset.columns) > 1 else ""
    warnings = dataset.report["warnings"] if dataset.report else []
    return {
        "updates": {
            ids.SERIES_CHART: {"figure": figure},
            ids.SERIES_TITLE: {"children": column + dataset.name},
            ids.VERDICT: {"children": verdict.verdict(result, warnings)},
            **verdict.regime_updates(result, fields["value"]),
            **verdict.control_updates(result, fields["log"] == "auto"),
            **_source_updates(dataset, question),
        },
        "facts": {"minLength": result.min_length, "bounds": Timeline(labels).at(bounds)},
    }


def _source_updates(dataset: Dataset, question: Question) -> Updates:
    example = EXAMPLES.get(question.fields["example"])
    return {
        ids.NOTICE: {"children": example.notice if example else ""},
        ids.FILE_NAME: {"children": dataset.name},
        **column_updates(dataset.columns, str(dataset.series.name)),
    }
