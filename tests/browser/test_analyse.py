import re

import pytest
from playwright.sync_api import expect

import gou_core as gou
from benchmarks.honesty.estimates import temperatures
from tests.inference.test_knowledge import gas
from tests.samples import days, months, prices

pytestmark = pytest.mark.slow

WINDOW = {"log": True, "start": "1993-03-18", "end": "2015-09-25"}


def spread():
    return gou.detect(gou.load_example("spread"), min_length=24)


def wti(**settings):
    return gou.detect(gou.load_example("wti"), **WINDOW | {"min_length": 126} | settings)


def assert_first_screen(app):
    for label in ("Basis", "Shortest regime h", "Penalty"):
        expect(app.control(label)).to_be_in_viewport(ratio=1)
    expect(app.page.locator("#series-chart")).to_be_in_viewport(ratio=0.99)


def test_it_opens_on_changes_that_hold_up_above_the_fold(visit):
    app, fit = visit("/"), spread()
    assert app.changes == months(fit) == re.findall(r"\w+ \d{4}", app.verdict)
    app.shows("Both hold up. The larger: Dec 2010, level up from").shows("Now 6.31")
    assert app.labels == ["✓ Jan 2006", "✓ Dec 2010", "✓ Feb 2013"]
    assert app.page.locator("#series-title").inner_text() == "Brent − WTI"
    expect(app.page.locator(".verdict :is(.caveat, summary)")).to_have_count(0)
    app.shows("24 observations span 2 years")
    assert_first_screen(app)
    assert_first_screen(app.upload(prices()))
    assert_first_screen(app.click("Simulate"))
    assert [row[2] for row in visit("/?tab=changes").table("Change points")] == [
        f"{date:%b %Y}" for date in fit.date_intervals()["lower_date"]
    ]


def test_logs_are_taken_if_the_moves_grow_with_the_level(visit):
    app = visit("/?example=wti&log=no&min_length=126&start=1993-03-18&end=2015-09-25")
    assert app.changes == days(wti(log=False)) != days(wti())
    app.page.get_by_role("group", name="Logs").get_by_text("Automatic").click()
    assert app.settle().shows("since the moves grow with the level").changes == days(wti())
    app.upload(prices()).shows("No logs, since the moves do not clearly grow")


def test_one_switch_gives_the_paper_and_its_controls_say_so(visit):
    app = visit().switch("Exactly as published")
    assert app.changes == days(wti(published=True)) != days(wti())
    assert app.control("Penalty").input_value() == "SIC, as in the paper"
    own = days(wti(published=True, penalty="sic_dates"))
    assert app.choose("Penalty", "SIC, charging").changes == own
    app.page.reload()
    assert app.settle().changes == own
    app.page.go_back()
    assert app.settle().changes == days(wti(published=True))
    assert app.switch("Exactly as published").changes == days(wti())
    assert not app.fields.keys() & {"published", "penalty", "sigma", "max_changes"}


def test_an_old_link_opens_as_it_did_and_a_new_file_starts_afresh(visit):
    app = visit("/?v=1&example=brent&min_length=12")
    assert (app.changes, app.fields["v"]) == (["Feb 1999", "Sep 2003"], "2")
    assert app.upload(prices()).fields.keys() == {"v", "upload"}


def test_bad_values_are_listed_and_one_click_keeps_them(visit):
    series = prices()
    series.iloc[90] *= 10
    app = visit("/").upload(series).click(re.compile(r"\d notes?")).shows("1 bad value is left out")
    assert app.changes == days(gou.detect(prices()))
    assert max(app.trace("Series")["y"]) == pytest.approx(series.max(), rel=1e-4)
    assert app.click("Keep them in").changes != days(gou.detect(prices()))


def test_the_second_line_says_what_holds_up_and_does_not_wait_on_h(visit):
    app = visit().shows("Neither holds up: a wild spell could draw them")
    assert set(days(wti())) >= set(app.labels) > {"2008-09-22"}
    assert len(app.trace("Large step")["x"]) > 0
    asked = []
    app.page.on("request", lambda sent: asked.append(sent.post_data or ""))
    app.type("Shortest regime h", 63).choose("Penalty", "AIC").shows("None holds up")
    assert asked
    assert not [body for body in asked if "survey-waits" in body]

    automatic = gou.detect_auto(gou.load_example("wti"), start="1993-03-18", end="2015-09-25")
    assert app.click("Automatic").verdict.startswith("No change is proven")
    app.shows(automatic.choices["penalty"]).shows(automatic.choices["log"])
    assert (
        app.click("Adjust these settings").control("Volatility").input_value().startswith("Robust")
    )
    assert app.verdict.startswith("No change point")


def test_seasons_are_shared_or_else_named_as_the_cause(visit):
    app = visit().upload(temperatures(0)).shows("No change holds up")
    assert len(set(app.trace("Long-run level")["y"])) > 100
    app.switch("Exactly as published").shows("None holds up: a yearly cycle could draw them")
    assert len(app.changes) == 10
    app.click("Automatic").shows("The series has a yearly cycle")


def test_a_drag_sets_the_range_and_a_click_adds_or_removes_a_date(visit):
    app = visit("/")
    plot = app.page.locator("#series-chart .xy > .nsewdrag")
    app.click("Given dates").type("Dates of the changes", "2010-12-01")
    for expected in (2, 1):
        box = plot.bounding_box()
        app.page.mouse.move(box["x"] + 0.3 * box["width"], box["y"] + 50, steps=3)
        app.page.wait_for_timeout(400)
        app.page.mouse.click(box["x"] + 0.3 * box["width"], box["y"] + 50)
        assert len(app.settle().changes) == expected
    app.drag(plot, 0.5, 0.9).click("Analyse this range")
    assert app.table("Regimes")[0][1].endswith("2003")
    assert "2016" < app.fields["end"] < "2017"


def test_results_follow_the_controls(visit):
    app = visit().type("Shortest regime h", 63)
    assert app.changes == days(wti(min_length=63))
    assert app.choose("Penalty", "Hannan-Quinn").changes == days(wti(min_length=63, penalty="hq"))
    assert app.click("PELT").changes == days(wti(min_length=63, penalty="hq", method="pelt"))
    app.choose("Penalty", "A number").type("Penalty φ", 12).choose("Volatility", "One σ").choose(
        "Basis", "Yearly season"
    )
    settings = {
        "min_length": 63,
        "penalty": 12,
        "method": "pelt",
        "volatility": "regime",
        "basis": "yearly",
    }
    assert app.changes == days(wti(**settings))
    app.type("From", "2005").click("Off")
    app.page.get_by_role("radiogroup", name="Uneven time steps").get_by_text("On").click()
    app.settle()
    assert app.changes == days(wti(**settings, start="2005", log=False, uneven_steps=True))
    app.click("LSSE (SSE)").click("Steps, variances and fit").shows("In all, SSE")


def test_dragging_h_ends_on_the_result_for_the_last_h(visit):
    app = visit()
    app.drag(app.page.locator("#h-slider"), 0.55, 0.3)
    length = int(app.control("Shortest regime h").input_value())
    assert 10 < length < 60
    assert app.changes == days(wti(min_length=length))


def test_own_terms_make_the_basis(visit):
    app = visit().choose("Basis", "Your own terms").click("Add a term")
    app.type("Period of term 3", 5).choose("Unit of term 3", "steps")
    app.control("Remove term 2").click()
    assert app.settle().changes == days(wti(basis="cos:1years,cos:5steps"))
    app.type("Period of term 2", 2).choose("Wave of term 2", "sin")
    expect(app.page.locator("aside")).to_contain_text("'sine with a period of 2 steps' vanishes")


def test_a_click_on_the_curve_shows_that_m_beside_the_optimum(visit):
    app = visit().click("How many changes?")
    assert app.trace("SIC with dates", "ic-chart")["y"] == pytest.approx(
        wti().criterion["ic"].tolist()
    )
    point = app.page.locator("#ic-chart .points").first.locator(".point").nth(3)
    point.click(force=True)
    assert app.settle().changes == days(wti(n_changes=3))
    difference = app.table("Your fit beside the optimum")[2]
    assert difference[3] == f"{wti(n_changes=3).ic - wti().ic:+.2f}"
    assert app.click("Show the optimum").changes == days(wti())
    point.click(force=True)
    assert len(app.settle().changes) == 3
    assert app.click("AIC").trace("AIC", "ic-chart")["y"] == pytest.approx(
        wti(penalty="aic").criterion["ic"].loc[:10].tolist()
    )


def test_zoom_refines_the_line_and_survives_a_change_of_settings(visit):
    app = visit()
    app.drag(app.page.locator("#series-chart .xy > .nsewdrag"), 0.6, 0.8)
    first, last = app.plot()["layout"]["xaxis"]["range"]
    assert app.trace("Series")["y"] == gou.load_example("wti")[first:last].tolist()
    assert "2006" < first < last < "2012"
    assert app.type("Shortest regime h", 100).plot()["layout"]["xaxis"]["range"] == [first, last]
    assert app.click("Show all").plot()["layout"]["xaxis"]["range"] == [
        WINDOW["start"],
        WINDOW["end"],
    ]

    start, end = app.table("Regimes")[1][1:3]
    app.page.locator("#regime-table tbody tr").nth(1).click()
    first, last = app.settle().plot()["layout"]["xaxis"]["range"]
    assert WINDOW["start"] < first < start < end < last < WINDOW["end"]
    assert app.click("Log scale").plot()["layout"]["yaxis"]["type"] == "log"


def test_one_click_leads_to_the_calibrated_penalty(visit):
    app = visit().tab("Noise test").shows(wti().significance().summary())
    assert "Firm" not in app.shows("It grades no change").page.inner_text("main")
    app.click(re.compile("Use the calibrated penalty"))
    assert app.verdict.startswith("No change point: by the calibrated penalty")
    assert app.click("Back to SIC").changes == days(wti())


def test_every_tab_shows_its_part(visit):
    app, fit = visit(), wti()
    app.click("Details").choose("Likelihood profile of", "Change 2")
    expect(app.page.get_by_role("figure", name="profile of change point 2")).to_be_visible()

    def speed():
        return float(app.table("Parameters")[1][2].split()[0])

    app.tab("Parameters")
    plain = speed()
    app.switch("Correct α for its bias")
    corrected = fit.parameter_intervals(bias_corrected=True).loc[(1, "alpha"), "estimate"]
    assert plain > speed() == pytest.approx(corrected, abs=0.05)
    app.tab("Would it hold?").shows("With other settings").shows("At past dates")
    app.tab("Model check").shows("Paths with no change point")
    paths = app.page.locator("#tab-model .js-line").first
    before = paths.get_attribute("d")
    app.click("New paths")
    expect(paths).not_to_have_attribute("d", before)
    app.tab("Data").shows("U.S. Energy Information Administration")
    app.tab("Diagnostics").shows("Large moves come in clusters")
    app.page.get_by_role("tabpanel").get_by_text("Try it").first.click()
    app.settle()
    assert app.changes == days(wti(volatility="local"))


def test_an_error_stands_beside_its_cause_and_clears_nothing(visit):
    app = visit()
    before = app.changes
    for label, text, message, good in [
        ("Shortest regime h", 5000, "Choose h from 3 to 2,830", 126),
        ("From", "18/03/1993", "is not a date", "1993-03-18"),
    ]:
        app.type(label, text)
        expect(app.control(label)).to_have_attribute("aria-invalid", "true")
        expect(app.page.locator("aside")).to_contain_text(message)
        assert app.changes == before
        app.type(label, good)
        expect(app.page.get_by_text(message)).to_have_count(0)
    app.click("Given m").type("Changes m", 49).shows("Ask for at most 43")
    assert len(app.changes) == 2


def test_a_typing_slip_leaves_the_result_from_before_it(visit):
    app = visit()
    app.control("Shortest regime h").clear()
    app.control("Shortest regime h").press_sequentially("9999", delay=250)
    assert app.settle().shows("leaves no room").changes == days(wti())


def test_each_example_brings_its_own_settings(visit):
    app = visit().choose("Example", "sea temperature")
    assert app.verdict.startswith("No change point")
    assert app.control("Basis").input_value() == "Yearly season, 2 harmonics"
    assert len(set(app.trace("Long-run level")["y"])) > 12
    assert app.choose("Example", "Brent crude").changes == ["Jun 2008", "Dec 2008"]
    assert (app.control("Basis").input_value(), app.control("From").input_value()) == (
        "Constant",
        "",
    )


def test_the_regime_table_drives_a_simulation(visit):
    app = visit().click("Simulate").click("Add a regime").type("μ of regime 4", 9).click("New path")
    app.click("Steps and first value").click("Exact").type("Duration T", 8)
    rows = [(0.35, 0.08, 0.1), (0.35, 2.5, 1), (0.3, 0.08, 0.5), (0.35, 9, 1)]
    scenario = gou.Scenario([gou.Regime(*row) for row in rows], duration=8, scheme="exact")
    assert app.trace("Series")["y"] == gou.simulate(scenario, seed=2).tolist()
    assert tuple(app.true_changes) == scenario.change_points
    assert app.control("Scenario").input_value() == "Your own"
    assert app.click("Example").changes == days(wti())
    assert len(app.click("Simulate").true_changes) == 3


def test_reload_back_and_a_pasted_link_keep_the_analysis(visit):
    app = visit().type("Shortest regime h", 200).choose("Volatility", "Local").tab("Diagnostics")
    local = app.changes
    assert local == days(wti(min_length=200, volatility="local"))
    app.click("Copy link", settle=False).shows("Copied")
    other = visit(app.page.evaluate("navigator.clipboard.readText()"))
    assert other.shows("Q-Q plot").changes == local
    assert app.click("Learn").click("Analyse").changes == local

    other.choose("Example", "Treasury").page.reload()
    assert other.settle().changes[0] == "Q2 1979"
    other.page.go_back()
    assert other.settle().changes == local
    assert other.control("Shortest regime h").input_value() == "200"
    other.page.go_forward()
    assert other.settle().control("Example").input_value().startswith("Treasury bill")


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("v=3&example=wti", "newer version"),
        ("example=<b>gold</b>", "got '<b>gold</b>'"),
        ("example=wti&min_length=abc&tab=x&others=x", "'abc' is not a number"),
        ("upload=../../etc/passwd", "no longer has the uploaded file"),
        ("regimes=1_x&true_basis=what", "is not a basis"),
    ],
)
def test_a_bad_link_says_what_is_wrong_and_leaves_a_way_out(visit, query, message):
    app = visit(f"/?{query}").shows(message)
    assert app.click("Start from the example").changes == months(spread())


def test_a_long_job_shows_progress_and_can_be_cancelled_or_replaced(visit):
    app = visit()
    before = app.changes
    app.click("More settings").control("Replicates").fill("1999")
    app.control("Volatility").click()
    app.page.get_by_role("option", name="One σ").click()
    expect(app.page.locator("#regime-table")).not_to_contain_text(before[0])
    before = app.changes
    app.control("Penalty").click()
    app.page.get_by_role("option", name="Calibrated").click()
    status = app.page.locator('[data-status="fit"]')
    expect(status.get_by_role("progressbar")).to_be_visible()
    expect(app.page.locator(".hero")).to_have_css("opacity", "0.45")
    status.get_by_role("button", name="Cancel").click()
    assert app.shows("Cancelled.").changes == before
    app.click("Run it again", settle=False).control("Replicates").fill("19")
    assert app.settle().changes == days(
        wti(volatility="regime", penalty="calibrated", replicates=19)
    )


def test_a_million_points_stay_usable(visit):
    app = visit("/?regimes=0.5_20_1_0;0.5_20_1_20&duration=999.999&step=0.001&min_length=10000")
    assert int(app.changes[0]) == pytest.approx(500_000, abs=100)
    app.shows("Run the test").click("How many changes?")
    assert app.trace("SIC with dates", "ic-chart")["x"] == list(range(11))
    assert len(app.trace("Series")["x"]) <= 3000
    for _ in range(2):
        app.drag(app.page.locator("#series-chart .xy > .nsewdrag"), 0.48, 0.52)
    x = app.trace("Series")["x"]
    assert x == list(range(x[0], x[-1] + 1))


def test_a_regressor_and_a_known_date_are_set_in_one_folded_group(visit):
    series, temperature = gas()
    page = visit("/")
    page.upload(series.to_frame().join(temperature).to_csv().encode())
    assert not page.page.get_by_label("Known changes", exact=True).is_visible()
    page.click("What may change, and what you know")
    page.choose("Column", "gas")
    page.choose("Regressors", "temperature")
    page.type("Known changes", "2020-06-01")
    expected = gou.detect(series, regressors=temperature, known_dates="2020-06-01")
    assert page.changes == days(expected)
    assert page.fields["regressors"] == "column::temperature"
    page.page.reload()
    page.settle()
    page.shows("β of temperature")
    page.tab("Noise test")
    assert page.table("F tests")[-1][0] == "UDmax"
