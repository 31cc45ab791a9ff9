"""Every panel's task, by the panel's name. Web processes and workers share this list."""

from collections.abc import Callable
from typing import Any

from callbacks import curve, export, fit, learn, noise, study, tabs, upload
from callbacks.question import Question
from callbacks.runtime.services import Services, Task
from callbacks.runtime.work import Work
from gou_core.links.fields import Fields
from layouts import analyse as analyse_page
from layouts import learn as learn_page
from layouts import study as study_page


def _task(plan: Callable[[Services, Question], Work], defaults: Fields) -> Task:
    def planned(services: Services, sent: Any) -> Work:
        return plan(services, Question.read(sent, defaults))

    return planned


TASKS = {
    "fit": _task(fit.fit, analyse_page.DEFAULTS),
    "curve": _task(curve.curve, analyse_page.DEFAULTS),
    "noise": _task(noise.noise, analyse_page.DEFAULTS),
    "tab": _task(tabs.tab, analyse_page.DEFAULTS),
    "export": _task(export.export, analyse_page.DEFAULTS),
    "open": _task(upload.open_upload, analyse_page.DEFAULTS),
    "study": _task(study.study, study_page.DEFAULTS),
    "study-export": _task(study.study_export, study_page.DEFAULTS),
    "lesson": _task(learn.lesson, learn_page.DEFAULTS),
}
