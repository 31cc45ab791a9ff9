"""An analysis as a job: how long it may take, and which parts other cores can do."""

from collections.abc import Callable
from functools import partial

from callbacks.runtime.limits import Effort
from callbacks.runtime.work import Answer, Work
from gou_core.errors import InputError
from gou_core.fit import Fit
from gou_core.inference.criteria import CALIBRATED
from gou_core.results.analysis import Analysis

_MOST_SHOWN = 2000


def fit_work(
    analysis: Analysis, answer: Callable[[Fit], Answer], seconds: float = 0.0, tests: bool = False
) -> Work:
    """`seconds` is what `answer` adds to the search. With `tests` it also needs the noise test."""
    settings, effort = analysis.settings, Effort.of(analysis)
    seconds += effort.one_search
    if (settings.n_changes or 0) > 1:
        seconds += effort.curve(settings.n_changes or 0)
    parts = []
    if (tests or settings.penalty == CALIBRATED) and not analysis.knows_null():
        seconds += effort.replicates(settings.replicates)
        parts = [partial(analysis.null_block, block) for block in range(analysis.null_blocks)]

    def finish() -> Answer:
        result = Fit(analysis)
        if result.n_changes > _MOST_SHOWN:
            raise InputError(
                f"These settings find {result.n_changes:,} change points, and the page shows at "
                f"most {_MOST_SHOWN:,}. Raise h or the penalty, or use the command `gou detect`.",
                "min_length",
            )
        return answer(result)

    return Work(finish, seconds, parts)


def curve_seconds(analysis: Analysis) -> float:
    if analysis.searcher.knows_curve(analysis.settings.max_changes):
        return 0.0
    return Effort.of(analysis).curve(analysis.settings.max_changes)
