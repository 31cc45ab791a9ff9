"""One rule lines up legs, regressors, their coming values and known dates."""

import io

import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from benchmarks.honesty.series import driven
from gou_core.changes.prediction import forecasts_a_walk

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")

RANDOM = np.random.default_rng(0)
Z, NOISE = RANDOM.standard_normal((2, 404))
Y = driven(2 * Z[1:401] + 0.1 * NOISE[:400], 0.3)
TOKYO = pd.date_range("2024-01-01", periods=404, freq="h", tz="Asia/Tokyo")


def beta(y, z):
    return gou.fit_at(y, [], regressors={"z": z}, dt=1).regimes["z"][0]


def test_the_same_labels_in_another_order_are_matched_by_label():
    y, z = pd.Series(Y), pd.Series(Z[:401])
    assert beta(y, z.sample(frac=1, random_state=0)) == beta(y, z) == pytest.approx(2, abs=0.02)
    assert beta(y, z.to_numpy()) == beta(y.tolist(), z.set_axis(range(1600, 2001))) == beta(y, z)
    with pytest.raises(gou.InputError, match="no dates in common"):
        beta(y, z.set_axis(range(1600, 2001)))
    assert gou.fit_at(y, [], against=z[::-1]).series.tolist() == (y - z).tolist()


@pytest.mark.parametrize(
    ("labels", "zone", "by_the_clock"),
    [
        (TOKYO, None, True),
        (pd.date_range("2020", periods=404, tz="Asia/Tokyo"), None, True),
        (pd.date_range("2020", periods=404, tz="Asia/Tokyo"), "UTC", True),
        (TOKYO, "UTC", False),
    ],
)
def test_times_are_instants_only_if_both_have_a_zone(labels, zone, by_the_clock):
    y, z = pd.Series(Y, labels[:401]), pd.Series(Z, labels)
    z = z.tz_localize(None).tz_localize(zone) if by_the_clock else z.tz_convert(zone)
    assert beta(y, z) == pytest.approx(2, abs=0.02)
    for fit in (gou.fit_at(y, [], regressors=z), gou.detect_auto(z, against=y, replicates=19)):
        assert ("matched by the clock" in "".join(fit.notes)) == by_the_clock
        assert len(fit.series) == 401


@pytest.mark.parametrize(
    ("given", "hour"),
    [
        (pd.Timestamp("2024-01-08 12:00", tz="UTC"), 21),
        ("2024-01-08T12:00Z", 21),
        (pd.Timestamp("2024-01-08", tz="UTC"), 9),
        ("2024-01-08 12:00", 12),
    ],
)
def test_a_date_in_another_zone_is_converted(given, hour):
    y, meant = pd.Series(Y, TOKYO[:401]), TOKYO[7 * 24 + hour]
    fit = gou.detect(y, known_dates=[given], n_changes=1)
    assert fit.change_dates == gou.fit_at(y, [given]).change_dates == (meant,)
    assert gou.fit_at(y, []).test_at(given).date == meant
    assert "became" not in "".join(fit.notes)


@pytest.mark.parametrize(
    "labels",
    [
        pd.RangeIndex(404),
        pd.Index(np.arange(1600, 2004)),
        pd.bdate_range("2020", periods=404),
        pd.period_range("1980", periods=404, freq="M"),
        TOKYO,
    ],
)
def test_coming_values_are_those_that_follow_the_series(labels):
    y, z = pd.Series(Y, labels[:401]), pd.Series(Z, labels)
    fit = gou.fit_at(y, [], regressors=z[:401])
    right = fit.forecast(regressors=Z[401:])
    for given in (z, z.iloc[401:], z.iloc[::-1], z.iloc[:400:-1]):
        assert fit.forecast(regressors=given).equals(right)
    for wrong in (z.iloc[300:400], z.iloc[[401, 403]].iloc[::-1] * np.nan):
        with pytest.raises(gou.InputError, match="'x' needs a value for each of the 3 steps"):
            fit.forecast(3, wrong)


def test_coming_dates_may_skip_a_holiday_but_not_a_decade_or_to_another_pace():
    days = pd.bdate_range("2020", periods=410)
    fit = gou.fit_at(pd.Series(Y, days[:401]), [], regressors=Z[:401])
    right = fit.forecast(regressors=Z[401:])
    assert fit.forecast(regressors=pd.Series(Z[401:], days[[401, 403, 404]])).equals(right)
    for pace in ("h", "MS"):
        with pytest.raises(gou.InputError, match="own pace"):
            fit.forecast(3, pd.Series(Z[401:], pd.date_range(days[401], periods=3, freq=pace)))
    with pytest.raises(gou.InputError, match="after the last observation, 2021-07-14"):
        fit.forecast(regressors=pd.Series(Z[401:], pd.bdate_range("2031", periods=3)))


@pytest.mark.parametrize("mean", [0, 1])
def test_regressors_push_a_series_that_does_not_revert(mean):
    z = Z[:401] + mean
    y = driven(2 * z[1:] + 0.4 * NOISE[:400], -0.0001)
    fit = gou.fit_at(y, [], regressors=z, sigma="residual")
    assert fit.regimes["alpha"][0] <= 0
    end = fit.forecast(regressors=[1, 1, 1]).iloc[-1] - y[-1]
    assert end["median"] == pytest.approx(6, abs=0.3)
    assert end["upper_95"] - end["median"] == pytest.approx(1.96 * 0.4 * 3**0.5, rel=0.1)


def test_a_push_still_fades_just_after_a_change():
    y = Y + 30 * (np.arange(401) > 395)
    fit = gou.detect(y, regressors=Z[:401], n_changes=0)
    assert forecasts_a_walk(fit)
    high, low = (fit.forecast(regressors=[z] * 300)["median"].iloc[-1] for z in (1, 0))
    assert high - low == pytest.approx(fit.regimes["x"][0] / fit.regimes["alpha"][0], rel=0.01)


def test_times_written_as_text_keep_their_zone():
    z = pd.Series(Z, [time.isoformat() for time in TOKYO.tz_convert("Europe/Paris")])
    assert beta(pd.Series(Y, TOKYO[:401]), z) == pytest.approx(2, abs=0.02)


def test_two_unnamed_regressors_answer_to_the_names_in_their_table():
    fit = gou.fit_at(Y, [], regressors=Z[:401], shared_regressors=NOISE[3:])
    assert {"x", "x (2)"} <= set(fit.regimes)

    def next_value(first, second):
        return fit.forecast(regressors={"x": [first], "x (2)": [second]})["median"].iloc[-1]

    assert next_value(1, 0) - next_value(0, 0) == pytest.approx(2, abs=0.05)
    assert next_value(0, 1) - next_value(0, 0) == pytest.approx(0, abs=0.05)
    with pytest.raises(gou.InputError, match="given twice"):
        gou.fit_at(Y, [], regressors=Z[:401], shared_regressors=Z[:401])


def test_a_hole_in_the_dates_gets_the_usual_step():
    days = pd.bdate_range("2010", periods=500)
    x = driven(RANDOM.standard_normal(499), 0.13)
    whole = pd.Series(x, days)
    holed = pd.Series(x, days[:250].append(days[250:] + pd.Timedelta(weeks=313)))
    assert gou.detect(holed, published=True).dt > 4 * gou.detect(whole).dt
    for detect in (gou.detect_auto, gou.detect):
        fit, expected = detect(holed), detect(whole)
        assert fit.dt == pytest.approx(expected.dt, rel=0.01)
        assert fit.regimes["half_life"].item() == pytest.approx(
            expected.regimes["half_life"].item(), rel=0.03
        )
        assert "usual step" in fit.choices["dt"]
    own, other = (gou.outlook(each, 20).parameters["half_life"] for each in (holed, whole))
    assert own == pytest.approx(other, rel=0.01)
    hours = pd.date_range("2024", periods=2000, freq="h")
    hours = hours[(hours.day_of_week < 5) & (hours.hour > 8) & (hours.hour < 17)][:400]
    assert gou.detect(pd.Series(x[:400], hours)).choices.keys() == {"seasons"}


@pytest.mark.parametrize(("own", "other"), [("BME", "MS"), ("ME", "BME"), ("QE", "QS")])
def test_values_of_one_month_or_quarter_are_matched_whichever_day_dates_them(own, other):
    y = pd.Series(Y, pd.date_range("1900", periods=401, freq=own))
    z = pd.Series(Z, pd.date_range("1900", periods=404, freq=other))
    fit = gou.fit_at(y, [], against=z[5:])
    assert fit.series.to_dict() == (y - Z[:401])[5:].to_dict()
    assert "matched by that period" in "".join(fit.notes)
    assert "period" not in "".join(gou.fit_at(y, [], against=z[:401].set_axis(y.index)).notes)


def test_a_daily_series_against_a_monthly_one_names_the_remedy():
    daily, monthly = gou.load_example("wti"), gou.load_example("brent")
    assert "read both at the lower one" in "".join(gou.fit_at(daily, [], against=monthly).notes)


@pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")
def test_two_series_that_lost_other_rows_are_matched_by_label():
    common = np.random.default_rng(0).standard_normal(400).cumsum()
    x, y = pd.Series(common + Z[:400] / 100), pd.Series(common)
    x[7], y[399] = np.nan, np.nan  # so that y is left with a plain count from 0
    fit = gou.detect(x.dropna(), against=y.dropna())
    pd.testing.assert_series_equal(fit.series, (x - y).dropna(), check_names=False)
    assert fit.dataset.unmatched == (1, 1)


def test_two_files_with_no_dates_are_matched_only_if_they_are_as_long():
    first, second = (
        gou.read_series(io.StringIO("x\n" + "\n".join(map(str, each)))) for each in (Y, Z[:400])
    )
    with pytest.raises(gou.InputError, match="401 and 400 values"):
        gou.detect(first, against=second)
