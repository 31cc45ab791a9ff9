"""Surveying a series with the automatic model, which grades the changes of every fit."""

from contextlib import suppress
from weakref import WeakKeyDictionary

from gou_core.changes import passing
from gou_core.changes.analysis import Analysis
from gou_core.changes.automatic import automatic_settings, carried_over, run_automatic
from gou_core.changes.detectable import detectable
from gou_core.changes.difference import described, trend_of
from gou_core.changes.event import HOLDS_UP, JUMP, MOVE, Event, paired
from gou_core.changes.inference.seasons import cycles_in
from gou_core.changes.kinds import KINDS
from gou_core.changes.methods.automatic import AutomaticModel
from gou_core.changes.moves import large_steps, moves_in
from gou_core.changes.result import Result, result_of
from gou_core.changes.running import run
from gou_core.changes.survey import Survey
from gou_core.errors import InputError

LONGEST_TESTED = 50_000  # longer series take minutes, so they are surveyed only on request
_MOST_KEPT = 200
_NEARLY = 0.3  # the p-value up to which a change that does not hold up is worth a word
_UNTESTED = (
    "On a series this long, which changes hold up is tested only on request: gou detect "
    "--significance, or summary(significance=True)."
)

_SURVEYS: WeakKeyDictionary[Result, Survey] = WeakKeyDictionary()
_AUTOMATIC: WeakKeyDictionary[Result, Result] = WeakKeyDictionary()


def events_of(result: Result, however_long: bool = True) -> Survey:
    """The survey of a result's series, beside that result."""
    if result not in _SURVEYS:
        if result.model.n > LONGEST_TESTED and not (however_long or result.settings.is_automatic):
            return _unchecked(result, _UNTESTED).beside(result)
        try:
            survey = survey_of(automatic_beside(result))
        except InputError as error:
            survey = _unchecked(result, cannot_check(error))
        _SURVEYS[result] = survey.beside(result)
    return _SURVEYS[result]


def cannot_check(error: InputError) -> str:
    return f"The automatic model cannot check this. {error}"


def automatic_beside(result: Result) -> Result:
    """The automatic model's own fit to the series of a result."""
    if result.settings.is_automatic:
        return result.optimum
    if result not in _AUTOMATIC:
        given = carried_over(result.dataset, result.settings)
        _AUTOMATIC[result] = run_automatic(result.dataset, given, result.analysis.cache)
    return _AUTOMATIC[result]


def unpinned(automatic: Result) -> Result:
    """The same fit with no known dates."""
    if not automatic.model.known:
        return automatic
    analysis, settings = automatic.analysis, automatic.settings.changed(known_dates=None)
    return run(automatic.dataset, settings, analysis.cache, analysis.chosen)


def moves_of(result: Result) -> list[Event]:
    """They are the same whichever model or settings fitted the series."""
    model, dataset = result.analysis.tested.model, result.dataset
    if not result.settings.is_automatic:
        with suppress(InputError):  # as for a series with no noise
            settings = automatic_settings(dataset, carried_over(dataset, result.settings))
            model = Analysis.prepare(dataset, settings, result.analysis.cache).model
    return moves_in(model)


def survey_of(automatic: Result) -> Survey:
    """A known date can bring a change to light, but takes none away: the survey has both."""
    free, reach = unpinned(automatic), automatic.min_length
    shocks = sorted(passing.shocks(free), key=lambda each: -abs(each.size))
    story, moves = free.analysis.story, moves_in(free.analysis.tested.model)
    moves += large_steps(free.model, [e.position for e in shocks if e.kind == JUMP], reach)
    held = _holding(free, moves)
    if free is not automatic:
        more = _holding(automatic, moves)
        same = paired(held, {each.point: reach for each in more})
        held += [each for each in more if each.point not in same]
    spells = sorted(passing.spells(free), key=lambda each: -each.values[1] / each.values[0])
    return Survey(
        [*held, *_nearly(free, [*held, *moves]), *moves],
        reach,
        free.settings.log,
        spells=spells[:_MOST_KEPT],
        regimes=free.change_points,
        shocks=[each.position for each in shocks[:_MOST_KEPT]],
        seasons=cycles_in(free.model.seasons) if "seasons" in free.analysis.chosen else [],
        lags=len(free.model.likelihood.design.lags),
        trend=trend_of(free, free.estimates[-1])[0] if story.trend else None,
        detectable=None if held else detectable(free),
        reverts=automatic.estimates[-1].mean_reliable,
    )


def _unchecked(result: Result, why: str) -> Survey:
    return Survey(moves_of(result), result.min_length, result.settings.log, why)


def _holding(automatic: Result, moves: list[Event]) -> list[Event]:
    ranked = AutomaticModel(automatic.analysis, automatic.analysis.story).ranked()
    others = automatic.analysis.story.of_kind(JUMP) + moves
    return [described(automatic, e._replace(status=HOLDS_UP, scores=()), others) for e in ranked]


def _nearly(automatic: Result, told: list[Event]) -> list[Event]:
    """The candidates worth a word, each described as if it alone were added."""
    story, found = automatic.analysis.story, list[Event]()
    rivals = [Event(at, or_trend=True) for at in story.rivals]
    close = sorted((e for e in story.candidates if e.p_value <= _NEARLY), key=lambda e: e.p_value)
    for each in (*rivals, *close):
        others = (e for e in (*told, *found) if not (each.or_trend and e.kind == MOVE))
        if all(other.distance(each.point, each.point) >= automatic.min_length for other in others):
            added = story._replace(trend=story.trend and not each.or_trend).adding([each])
            # The steps of a jump are no noise of the regime before it.
            refit = each.kind == JUMP or each.or_trend
            fitted = automatic.analysis.under(added) if refit else automatic.analysis
            event = described(result_of(AutomaticModel(fitted, added)), each._replace(scores=()))
            found += [event] if each.or_trend or KINDS[each.kind].is_clear(event) else []
    return found
