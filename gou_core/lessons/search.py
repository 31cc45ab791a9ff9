"""The lessons on the search: for one change, for their number, and the paper's Brent study."""

from functools import cache
from typing import Any

import numpy as np

from gou_core.changes.figures.criterion import criterion_figure
from gou_core.changes.figures.series import series_figure
from gou_core.changes.regimes import observation_table
from gou_core.changes.result import method_of
from gou_core.changes.running import run
from gou_core.changes.words import wording
from gou_core.data.dataset import Dataset
from gou_core.data.examples import load_example
from gou_core.formats.links.analysis import PUBLISHED_FIELDS, fields_for
from gou_core.inference.criteria import SIC_DATES, Charges
from gou_core.lessons.demonstration import SEED, Demonstration, Link, fit_to, link_to_fit
from gou_core.model.scenarios import Regime, Scenario, paper_case
from gou_core.present import theme
from gou_core.present.formatting import digits_apart, fixed, number
from gou_core.present.timeline import numbers
from gou_core.settings.analysis import Settings
from gou_core.studies.published import BRENT_DATES, BRENT_SETTINGS

ONE_CHANGE_MARGIN = 25
ONE_CHANGE = Scenario([Regime(0.6, 8, 8, 0.5), Regime(0.4, 16, 8, 0.5)], duration=2, dt=0.004, x0=1)


def one_change(split: float, width: float) -> Demonstration:
    point = round(split)
    fit = fit_to(ONE_CHANGE, SEED, change_points=[point], min_length=ONE_CHANGE_MARGIN)
    best, profile = fit.at(1), fit.profiles[0]
    sse = fit.at(0).sse - 2 * profile.gains * fit.model.likelihood.variances.assumed

    series = series_figure(fit.at(0), width=width)
    levels = observation_table(fit.model, fit.segments)["level"]
    steps = list(range(len(levels)))
    series["data"] = [
        theme.line(steps, numbers(fit.series), width=1.2, name="Series", hoverinfo="x")
    ]
    sides = {"Level before": [0, point], "Level after": [point, ONE_CHANGE.n]}
    for k, (name, ends) in enumerate(sides.items()):
        level = theme.line(ends, numbers([levels[ends[1]]] * 2), theme.regime_colour(k), 2.5)
        series["data"].append(level | {"name": name, "hoverinfo": "skip"})
    series["layout"]["annotations"] = []  # the truth is to be hunted for
    series["layout"]["shapes"] = [theme.vertical_rule(point, theme.ALERT, width=4)]
    curve = theme.figure(
        [
            theme.line(
                list(range(profile.first, profile.first + len(sse))), numbers(sse), theme.ACCENT, 2
            )
            | {"name": "SSE", "hovertemplate": "%{x}: SSE %{y:.4f}<extra></extra>"},
            theme.markers([point], [fit.sse], theme.ALERT, 12, name="Your split", hoverinfo="skip"),
        ],
        xaxis=theme.axis("Where the series is split", range=[0, ONE_CHANGE.n]),
        yaxis=theme.axis("SSE"),
        hovermode="x",
    )
    digits = digits_apart([fit.sse, best.sse], 4)
    reading = f"Split at {point}, the SSE is {number(fit.sse, digits)}. " + (
        f"That is the minimum, so it is the estimate. The truth is {ONE_CHANGE.change_points[0]}."
        if best.change_points == (point,)
        else f"The best split gets {number(best.sse, digits)}."
    )
    if not levels[[point, ONE_CHANGE.n]].between(*series["layout"]["yaxis"]["range"]).all():
        reading += " One side fits so badly that it has no level on the chart."
    link = link_to_fit(ONE_CHANGE, SEED, change_points=[point])
    return Demonstration([series, curve], reading, [link])


def how_many(phi: float, width: float) -> Demonstration:
    scenario = paper_case(1, 3)
    settings: dict[str, Any] = {"penalty": phi, "min_length": 252}
    fit = fit_to(scenario, SEED, **settings)
    sic, default = (Charges.of(name, scenario.n).as_penalty(2) for name in ("sic", SIC_DATES))
    here, by_sic, by_default = (
        f"{np.mean(_needed_by_walks() > e):.0%}" for e in (phi, sic, default)
    )
    reading = (
        f"At φ = {phi:g} the lowest IC has {wording.count_of(fit)}; the truth is 3. Of random "
        f"walks, {here} get one. With SIC (φ = {sic:.1f}) it is {by_sic}, and charging for dates "
        f"too (φ = {default:.1f}), {by_default}."
    )
    figures = [series_figure(fit, width=width), criterion_figure(fit)]
    return Demonstration(figures, reading, [link_to_fit(scenario, SEED, **settings)])


@cache
def _needed_by_walks() -> np.ndarray:
    """For walks as long as the lesson's series, the φ from which each has no change."""
    case = paper_case(1, 3)
    walk = Scenario([Regime(1, 0, 0, 1)], duration=case.duration, dt=case.dt, x0=0)
    fit = fit_to(walk, SEED, min_length=252)
    return np.array(method_of(fit).significance().null_statistics)


def brent_study(oil_shortest: float, width: float) -> Demonstration:
    window = {name: BRENT_SETTINGS[name] for name in ("published", "log", "start", "end")}
    search = {"min_length": round(oil_shortest), "method": "pelt", "change_points": BRENT_DATES}
    settings = window | search
    papers = run(Dataset(load_example("wti")), Settings.of(**settings))
    best, shortest = papers.optimum, min(segment.length for segment in papers.segments)
    reading = (
        f"The paper's two dates (solid) have an IC of {fixed(papers.ic)}. At h = "
        f"{best.min_length} the search finds {wording.count_of(best)} (dashed), with a "
        f"{'lower' if best.ic < papers.ic else 'higher'} IC of {fixed(best.ic)}."
    )
    if shortest < best.min_length:
        reading += f" It may not take the paper's dates, which are {shortest} trading days apart."
    link = Link({"example": "wti", "scale": "log"} | PUBLISHED_FIELDS | fields_for(settings))
    figures = [series_figure(papers, log_scale=True, width=width), criterion_figure(papers)]
    return Demonstration(figures, reading, [link])
