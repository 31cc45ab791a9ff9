"""The IC curve, and where the change points sit for each m."""

from callbacks.effort import curve_seconds, fit_work
from callbacks.question import Question
from callbacks.runtime.services import Services
from callbacks.runtime.work import Answer, Work
from gou_core.errors import InputError
from gou_core.figures.criterion import criterion_figure, positions_figure
from gou_core.fit import Fit
from gou_core.inference.criteria import CRITERIA
from gou_core.links import study
from gou_core.links.fields import as_query
from gou_core.study.plan import Plan
from layouts import ids
from layouts.parts import still

_STUDY_RUNS = 200


def curve(services: Services, question: Question) -> Work:
    analysis = question.analysis(services)
    others = [name for name in question.fields["others"].split(",") if name in CRITERIA]

    def answer(result: Fit) -> Answer:
        return {
            "updates": {
                ids.IC_CHART: {"figure": still(criterion_figure(result, others))},
                ids.POSITIONS_CHART: {"figure": still(positions_figure(result))},
                ids.STUDY_LINK: _study_link(result, services.config.max_changes),
            }
        }

    return fit_work(analysis, answer, curve_seconds(analysis))


def _study_link(result: Fit, most_changes: int) -> dict[str, object]:
    """The link holds the fitted model and none of the data."""
    try:
        if result.n_changes <= most_changes:
            fields = study.plan_fields(Plan.like(result, _STUDY_RUNS))
            return {"href": f"study?{as_query(fields, study.DEFAULTS)}", "hidden": False}
    except InputError:  # such as a fit with no noise: there is nothing to study
        pass
    return {"hidden": True}
