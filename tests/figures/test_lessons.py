"""What each lesson says, at every position of each of its sliders, against the plain facts."""

import itertools
import random
import re
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest
from scipy.signal import lfilter

import gou_core as gou
from gou_core.lessons import DEMONSTRATIONS
from gou_core.lessons.proof import three_kinds
from layouts import ids
from layouts.learn import links
from layouts.lessons import LESSONS
from tests.runtime.asking import ask

_MOST_IN_FULL, _MIXED = 700, 25
OPENING = {name: slider.default for name, slider in LESSONS["jump"].sliders.items()}
NO_CHANGE = OPENING | {"level_shift": 0, "sigma_factor": 1, "jump_size": 0}


def positions(key):
    """Every combination, if they are few; else each slider alone, and a sample of the others."""
    sliders = LESSONS[key].sliders
    stops = {
        name: np.arange(s.least, s.most + s.step / 2, s.step).round(6).tolist()
        for name, s in sliders.items()
    }
    every = [dict(zip(stops, values, strict=True)) for values in itertools.product(*stops.values())]
    if len(every) <= _MOST_IN_FULL and key != "delay":
        return every
    opening = {name: slider.default for name, slider in sliders.items()}
    alone = [opening | {name: value} for name in stops for value in stops[name]]
    return alone + random.Random(0).sample(every, _MIXED)


def shown_at_each(key):
    for sliders in positions(key):
        yield sliders, DEMONSTRATIONS[key](**sliders, width=800)


def trace(figure, name):
    return np.array(next(each["y"] for each in figure["data"] if each.get("name") == name), float)


def told(pattern, shown):
    return float(re.search(pattern, shown.reading)[1].replace("−", "-").replace(",", ""))


def count_told(opening, shown):
    count = re.search(opening + r" (no|\d+) change", shown.reading)[1]
    return 0 if count == "no" else int(count)


def years_told(opening, shown):
    size, unit = re.search(opening + r" ([\d.]+) (day|week|month|year)", shown.reading).groups()
    return float(size) * {"day": 1 / 365.25, "week": 7 / 365.25, "month": 1 / 12, "year": 1}[unit]


def sse(x):
    columns = np.c_[np.ones(len(x) - 1), x[:-1]]
    return float(np.linalg.lstsq(columns, np.diff(x))[1][0])


def is_all_in_view(figure):
    low, high = figure["layout"]["yaxis"]["range"]
    return all(low <= min(each["y"]) and max(each["y"]) <= high for each in figure["data"])


def test_the_band_of_reversion_holds_95_percent_of_a_long_path():
    noise = np.random.default_rng(0).normal(size=300_000) / 252**0.5
    for sliders, shown in shown_at_each("reversion"):
        alpha, sigma = sliders.values()
        assert is_all_in_view(shown.figures[0])
        assert ("random walk" in shown.reading) == (not alpha and sigma > 0)
        if alpha:
            gaps = trace(shown.figures[0], "Without noise") - 1
            halved = np.interp(-1, -gaps, np.arange(len(gaps))) / 252
            assert years_told("halves in", shown) == pytest.approx(halved, rel=0.1)
        if alpha and sigma:
            gaps = lfilter([sigma], [1, alpha / 252 - 1], noise)
            assert np.mean(abs(gaps) < told(r"±([\d.]+)", shown)) == pytest.approx(0.95, abs=0.015)


def test_the_seasons_lag_and_swing_are_those_of_the_closed_form():
    for sliders, shown in shown_at_each("seasons"):
        assert is_all_in_view(shown.figures[0])
        if sliders["strength"]:
            angle = np.arctan(2 * np.pi / sliders["speed"])
            assert told(r"(\d+)%", shown) == pytest.approx(100 * np.cos(angle), abs=1)
            assert years_told("peaks", shown) == pytest.approx(angle / 2 / np.pi, rel=0.1)
        else:
            assert np.ptp(trace(shown.figures[0], "Long-run level")) < 1e-9


def test_the_sse_of_each_split_is_that_of_least_squares():
    readings = {round(each["split"]): shown for each, shown in shown_at_each("one-change")}
    x = trace(readings[150].figures[0], "Series")
    right = {at: sse(x[: at + 1]) + sse(x[at:]) for at in readings}
    for at, shown in readings.items():
        own = told(r"SSE is (\d\.\d+)", shown)
        assert own == pytest.approx(right[at], rel=1e-3)
        assert ("the minimum" in shown.reading) == (at == min(right, key=right.get))
        if "the minimum" not in shown.reading:
            assert own > told(r"gets (\d\.\d+)", shown) == pytest.approx(min(right.values()), 1e-3)


def test_the_count_at_each_penalty_is_the_lowest_point_of_the_curve():
    counts = []
    for _, shown in shown_at_each("how-many"):
        counts.append(count_told("lowest IC has", shown))
        assert counts[-1] == trace(shown.figures[1], "IC").argmin()
    assert counts == sorted(counts, reverse=True)
    assert counts[0] > 3 > counts[-1]
    assert 3 in counts


def test_the_brent_lesson_says_which_ic_is_lower_as_its_chart_shows():
    counts = []
    for sliders, shown in shown_at_each("brent"):
        papers, best = (trace(shown.figures[1], name)[0] for name in ("Shown", "Minimum"))
        assert told(r"have an IC of ([−\d.]+\d)", shown) == pytest.approx(papers, abs=0.01)
        assert told(r"er IC of ([−\d.]+\d)", shown) == pytest.approx(best, abs=0.01)
        assert ("a lower IC" in shown.reading) == (best < papers)
        assert best < papers or "may not take" in shown.reading
        counts.append(count_told("search finds", shown))
        if sliders["oil_shortest"] == 63:
            assert best < papers
            assert counts[-1] > 2
    assert counts == sorted(counts, reverse=True)


@pytest.mark.slow
def test_the_lesson_on_noise_counts_as_the_library_does_and_owns_up_to_false_alarms():
    for sliders, shown in shown_at_each("noise"):
        x = trace(shown.figures[0], "Series")
        fit = gou.detect(x, min_length=round(sliders["shortest"]), method="pelt", published=True)
        assert count_told("SIC finds", shown) == fit.n_changes
        assert ("false alarm" in shown.reading) == (told(r"p [=≤] (\d\.\d+)", shown) <= 0.05)


def best_step(x):
    left = (at * x[:at].var() + (len(x) - at) * x[at:].var() for at in range(50, len(x) - 49))
    return 1 - min(left) / len(x) / x.var()


@pytest.mark.slow
def test_the_share_of_walks_with_so_clear_a_step_is_that_of_other_walks():
    walks = np.random.default_rng(5).normal(size=(600, 501)).cumsum(axis=1)
    of_walks, proven = np.array(list(map(best_step, walks))), {}
    for sliders, shown in shown_at_each("walk"):
        real, walk = (best_step(np.array(each["data"][0]["y"])) for each in shown.figures)
        assert told(r"explains (\d+)%", shown) == pytest.approx(100 * real, abs=0.51)
        assert told(r"(\d+)% of the walk", shown) == pytest.approx(100 * walk, abs=0.51)
        share = told(r"walks, ([\d,]+) draw", shown) / 2000
        assert share == pytest.approx(np.mean(of_walks >= real), abs=0.07)
        proven[tuple(sliders.values())] = "real change holds up" in shown.reading
    size, _, pair = (each.default for each in LESSONS["walk"].sliders.values())
    assert proven[size, 2, pair]
    assert not proven[size, 40, pair]


def found(sliders):
    reading = three_kinds(**sliders, width=800).reading
    return {kind: round(int(step), -2) for kind, step in re.findall(r"(\w+) at (\d+)", reading)}


def test_each_slider_makes_a_change_of_its_own_kind():
    assert found(OPENING) == {"drift": 400, "jump": 700, "volatility": 1000}
    assert found(NO_CHANGE | {"level_shift": 3}) == {"drift": 400}
    assert found(NO_CHANGE | {"jump_size": 20}) == {"jump": 700}
    assert found(NO_CHANGE | {"sigma_factor": 0.25}) == {"volatility": 1000}


def test_a_bad_tick_and_a_spell_fool_sic_and_the_lesson_owns_up_to_false_alarms():
    readings = [
        three_kinds(**NO_CHANGE | {"jump_path": p}, width=800).reading for p in range(1, 21)
    ]
    fooled = ["(above) finds none" not in reading for reading in readings]
    assert sum(fooled) <= 3 < 10 < sum("finds no change point" not in each for each in readings)
    assert ["false alarm" in reading for reading in readings] == fooled


def opened(services, link, panel="fit", **more):
    return ask(services, panel, **dict(parse_qsl(urlsplit(links([link])[0].href).query)) | more)


def rules(figure, is_true):
    shapes = figure["layout"]["shapes"]
    return sorted(
        e["x0"] for e in shapes if "name" in e and (e["name"] == "True change") == is_true
    )


@pytest.mark.slow
def test_the_three_kinds_are_the_same_in_analyse(make_services):
    services = make_services()
    for sliders, shown in shown_at_each("jump"):
        sizes = sliders["level_shift"], sliders["jump_size"], sliders["sigma_factor"] - 1
        made = [step for step, size in zip((400, 700, 1000), sizes, strict=True) if size]
        assert count_told("You made", shown) == len(made)
        reply = opened(services, shown.links[0])
        assert rules(reply[ids.SERIES_CHART]["figure"], is_true=True) == made
        assert reply.change_dates == list(map(int, re.findall(r" at (\d+)", shown.reading)))


@pytest.mark.slow
def test_the_alarm_is_the_same_in_monitor_and_analyse_finds_the_shift(make_services):
    services = make_services()
    for _, shown in shown_at_each("delay"):
        verdict = str(opened(services, shown.links[0], "monitor")[ids.MONITOR_VERDICT])
        alarm = re.search(r"alarms at step (\d+)", shown.reading)
        assert re.findall(r"Alarm at (?:step )?(\d+)", verdict) == ([alarm[1]] if alarm else [])
        assert ("false alarm" in shown.reading) == bool(alarm and int(alarm[1]) <= 550)
        assert opened(services, shown.links[0]).change_dates == [pytest.approx(550, abs=5)]


@pytest.mark.parametrize("key", LESSONS)
@pytest.mark.parametrize("end", ["least", "default", "most"])
@pytest.mark.slow
def test_every_link_opens(make_services, key, end):
    sliders = {name: getattr(slider, end) for name, slider in LESSONS[key].sliders.items()}
    for link in DEMONSTRATIONS[key](**sliders, width=800).links:
        reply = opened(make_services(), link, "monitor" if link.page == "Monitor" else "fit")
        assert reply.state == "ready", reply.message
