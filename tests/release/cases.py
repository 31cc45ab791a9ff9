"""Calls, commands, links and saved files whose outcomes are compared with a release's.

`python -m tests.release.cases FILE` records those of the code at hand. A record holds the cases
that its release could answer.
"""

import io
import json
import math
import sys
import tempfile
import warnings
from contextlib import chdir, redirect_stderr, redirect_stdout, suppress
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

import gou_core as gou
from gou_core.cli import main
from gou_core.data.examples import example_table
from tests.oracles import ou_path
from tests.release.links import LINKS, link_outcome
from tests.samples import prices

SAVED = Path(__file__).with_name("saved")


def uneven():
    days = np.random.default_rng(1).choice([1, 1, 2, 9], 301).cumsum()
    return pd.Series(
        ou_path(300, 2, 0.2, (3, 9)), pd.Timestamp("2001-02-03") + days * pd.Timedelta("1D")
    )


def zoned():
    hours = pd.date_range("2021-03-20", periods=401, freq="h", tz="Europe/Oslo")
    return pd.Series(ou_path(400, 4, 0.3, (20, 28)), hours, name="Power")


SERIES = {
    **{name: partial(gou.load_example, name) for name in ("wti", "brent", "tbill", "sea")},
    "nile": partial(gou.load_example, "nile"),
    "prices": prices,
    "uneven": uneven,
    "zoned": zoned,
    "list": lambda: ou_path(300, 5, 0.1, (0, 8, 2)).tolist(),
    "years": lambda: pd.Series(ou_path(120, 6, 0.5, (5, 1)), np.arange(1900, 2021)),
    "case2": lambda: gou.simulate(gou.paper_case(2, 3, 4), seed=3),
    "flat": lambda: np.append(np.zeros(60), ou_path(60, 1, 0.4)),
    **{name: partial(gou.load_example, name) for name in ("spread", "peg", "calm")},
}

FITS = [
    ("wti", {"log": True, "start": "2005", "end": "2012-06", "min_length": 126}),
    ("brent", {"log": True, "min_length": 6, "method": "pelt", "penalty": "hq"}),
    ("brent", {"log": True, "min_length": 12, "change_points": ["1999-02-15", 250]}),
    ("tbill", {"min_length": 12, "volatility": "regime"}),
    ("tbill", {"min_length": 12, "volatility": "local", "penalty": "aic", "max_changes": 3}),
    ("sea", {"basis": "yearly:2", "sigma": "residual", "min_length": 60}),
    ("sea", {"basis": gou.fourier(), "n_changes": 1}),
    ("prices", {"log": True, "penalty": "calibrated", "level": 0.1, "seed": 7}),
    ("uneven", {"uneven_steps": True, "penalty": "lwz"}),
    ("zoned", {"start": "2021-03-21 05:00", "basis": [gou.Term("cos", 24, "steps")]}),
    ("list", {"dt": 0.5, "sigma": 1.5, "penalty": 4}),
    ("list", {"basis": [lambda t: 1, np.sin], "n_changes": 2}),
    ("years", {"dt": 1, "start": 1910}),
    ("case2", {"basis": "case2", "min_length": 150}),
    ("flat", {"min_length": 20, "volatility": "regime"}),
    ("sea", {"seasons": "yearly:2", "lags": 2, "sigma": "residual", "min_length": 60}),
    ("wti", {"log": True, "start": "2007", "end": "2010", "volatility": "robust", "lags": "auto"}),
    ("tbill", {"basis": "trend", "min_length": 20, "lags": 1}),
    ("prices", {"against": prices("Open", (9, 20), 1), "hedge": 0.5}),
    ("prices", {"against": prices("Open", (9, 20), 1).iloc[9:], "hedge": "fit", "log": True}),
    ("prices", {"changing": "level"}),
    ("prices", {"changing": "speed", "n_changes": 1}),
    ("prices", {"known_dates": ["2020-06-01"], "sigma": "regime"}),
    ("prices", {"regressors": prices("Open", (9, 20), 1), "sigma": "residual"}),
    ("prices", {"shared_regressors": prices("Open", (9, 20), 1), "sigma": "residual"}),
    ("prices", {"against": prices("Open", (9, 20), 1), "hedge": "regime"}),
]
AUTOMATIC = [
    ("nile", {}),
    ("sea", {}),
    ("tbill", {"min_length": 12}),
    ("prices", {"level": 0.1, "seed": 3}),
    ("zoned", {"lags": 1}),
    ("prices", {"against": prices("Open", (9, 20), 1), "hedge": "fit"}),
    ("peg", {}),
    ("calm", {}),
    ("spread", {}),
    ("peg", {"kinds": "jump", "known_dates": [200]}),
]
# Of these, the methods that came with version 1.2 are recorded too.
TESTED = [
    (gou.detect, "nile", {"sigma": "residual"}, "1898"),
    (gou.detect, "prices", {"log": True, "max_changes": 3}, 200),
    (gou.detect, "prices", {"changing": "level", "max_changes": 3}, "2020-06-01"),
    (gou.detect, "tbill", {"lags": 1, "volatility": "local", "max_changes": 2}, "1979-07"),
    (gou.detect_auto, "calm", {"max_changes": 2}, 430),
]
# A series, how many of its values are the history, and the monitor's keywords.
MONITORS = [
    ("prices", 190, {}),
    ("prices", 150, {"horizon": 40, "level": 0.1, "log": True, "lags": 1}),
    ("sea", 400, {"seasons": "yearly:2", "seed": 2}),
    ("zoned", 180, {}),
    ("peg", 500, {"last_regime": True}),
]
COMMON = [
    {},
    {"automatic": True},
    {"coupled": True, "penalty": "sic", "min_length": 40},
    {"n_changes": 2, "start": "2018"},
]

REFUSED = [
    {"log": "yes"}, {"log": None}, {"basis": "weekdays"}, {"basis": 3}, {"basis": "sin:2steps"},
    {"min_length": 2}, {"min_length": 1.5}, {"min_length": 400}, {"penalty": "bic"},
    {"penalty": "x"}, {"penalty": -1}, {"penalty": None}, {"method": "binseg"}, {"n_changes": -1},
    {"n_changes": 40}, {"max_changes": "3"}, {"dt": 0}, {"dt": 1e30}, {"sigma": "x"},
    {"sigma": -1}, {"sigma": 1e200}, {"sigma": 1, "volatility": "regime"}, {"volatility": "x"},
    {"seed": -1}, {"level": 1}, {"level": 0.001}, {"replicates": 0}, {"uneven_steps": 1},
    {"start": "1/2/2020"}, {"start": "2021", "end": "2020"}, {"end": "1990"},
    {"change_points": [1]}, {"change_points": ["1980"]}, {"change_points": [9999]},
    {"change_points": [99], "n_changes": 1}, {"change_points": [99], "colour": 1},
]  # fmt: skip

READINGS = [
    {}, {"column": "Open", "frequency": "annual"}, {"decimal": "."}, {"separator": ";"},
    {"header_row": 1}, {"header_row": "0"}, {"date_column": "none"}, {"date_order": "x"},
    {"encoding": "rot13"}, {"column": 3}, {"layout": " DOWN "}, {"duplicates": ""},
]  # fmt: skip

COMMANDS = [
    "detect a.csv",
    "detect a.csv --no-log --column Open --min-length 40 --penalty 7.5 --method pelt --json",
    "detect a.csv --basis yearly:1 --volatility local --sigma residual --dt 0.004 --max-changes 1",
    "detect a.csv --start 2020-03 --end 2022 --uneven-steps --n-changes 1 --intervals",
    "detect a.csv --at 2020-10-10 --at 2021-07-01 --bias-corrected --sensitivity --diagnostics",
    "detect a.csv --significance --level 0.1 --replicates 29 --seed 2",
    "detect a.csv --penalty calibrated --replicates 19 --intervals --diagnostics --json",
    "detect a.csv --frequency weekly --date-order ymd --decimal point --separator comma",
    "detect a.csv missing.csv --all-columns",
    "detect a.csv --column Open --column Close --significance --replicates 19",
    "detect a.csv --paper",
    "detect a.csv --min-length 1",
    "detect a.csv --penalty bic",
    "detect a.csv --save a.csv",
    "detect a.csv a.csv --report r.html",
    "detect SAVED/dated.gou.json --n-changes 1",
    "detect SAVED/given.gou.json --log --volatility regime",
    "inspect a.csv --json",
    "inspect a.csv --column Open --header-row 1 --encoding cp1252 --layout down --json",
    "inspect a.csv --duplicates x",
    "study --runs 6 --case 2 --n-changes 3 --duration 2 --duration 3 --seed 4",
    "study --runs 4 --min-share 0.1 --penalty hq --max-changes 4 --volatility regime --json",
    "study --runs 4 --scenario SAVED/dated.gou.json",
    "study --runs 4 --penalty calibrated",
    "study --runs 3 --duration 2 --auto --json",
    "detect a.csv --auto --replicates 19",
    "detect a.csv --auto --replicates 19 --json",
    "detect a.csv --against Open --hedge fit --lags 1 --seasons yearly:1",
    "detect a.csv --common --replicates 19",
    "detect a.csv --coupled --penalty sic --json",
    "detect SAVED/spread.gou.json",
    "detect SAVED/automatic.gou.json --json",
    "detect SAVED/common.gou.json --common",
    "screen a.csv --replicates 39",
    "screen SAVED/screen.gou.json --json",
    "monitor a.csv --since 2020-09",
    "monitor a.csv --since 2020-07 --end 2020-09 --horizon 60 --no-log --lags 0 --json",
    "monitor a.csv --since 2020-09 --against Open --hedge 0.5 --json",
    "monitor a.csv",
    "detect a.csv --changing level --known-dates 2020-06-01 --regressors Open --sigma residual",
    "detect a.csv --test-at 2020-10-07 --break-tests --max-changes 2 --replicates 19 --json",
    "detect a.csv --auto --kinds jump --json",
    "detect SAVED/regressors.gou.json --json",
    "detect SAVED/your_dates.gou.json",
    "monitor a.csv --since 2021-12 --last-regime --json",
]


def plain(value):
    """JSON values. Long tables are thinned, and text is cut into lines."""
    if isinstance(value, pd.DataFrame):
        thinned = value.iloc[:: len(value) // 25 + 1]
        columns = {str(name): plain(list(cells)) for name, cells in thinned.items()}
        return columns | {"index": plain(list(thinned.index))}
    if isinstance(value, pd.Series):
        return plain(value.to_frame(str(value.name)))
    if isinstance(value, dict):
        return {str(name): plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return float(f"{value:.9g}") if math.isfinite(value) else str(value)
    if isinstance(value, str) and "\n" in value:
        return value.splitlines()
    return value if value is None or isinstance(value, int) else str(value)


def outcome(call):
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        try:
            found = {"value": call()}
        except gou.InputError as error:
            found = {"error": str(error), "setting": error.setting}
    return plain(found | {"warnings": [str(warning.message) for warning in warned]})


def fitted(name, settings):
    return (gou.fit_at if "change_points" in settings else gou.detect)(SERIES[name](), **settings)


def everything_of(name, settings):
    return described(fitted(name, {"replicates": 19} | settings))


def automatic(name, settings):
    return described(gou.detect_auto(SERIES[name](), replicates=19, **settings))


def described(fit):
    found = {
        "dict": fit.to_dict(),
        "repr": repr(fit),
        "summary": fit.summary(),
        "latex": fit.to_latex(),
        "at": fit.at(1).change_points,
        "significance": vars(fit.significance()) | {"summary": fit.significance().summary()},
        "profile": fit.at(1).likelihood_profile(0),
        "parameter_intervals": fit.parameter_intervals(0.9),
        "corrected_intervals": fit.parameter_intervals(bias_corrected=True),
        "penalty_path": fit.penalty_path(),
        "sensitivity": fit.sensitivity()["change_points"],
        "diagnostics": {name: vars(check) for name, check in fit.diagnostics().checks.items()},
        "frame": fit.to_frame(),
        "simulate": fit.simulate(2, seed=1),
        "forecast": fit.forecast(4),
        "traces": [trace.name for trace in fit.plot().data],
        "evidence": fit.evidence(),
        "shocks": fit.shocks(),
        "choices": fit.choices,
        "hedge": fit.hedge,
        "name": fit.name,
    }
    return found | {"saved": outcome(partial(saved_head, fit))}


def tested(function, name, settings, date):
    fit = function(SERIES[name](), replicates=19, **settings)
    return {
        "test_at": vars(fit.test_at(date)),
        "break_tests": fit.break_tests(),
        "coefficients": fit.coefficients(),
        "spells": fit.spells(),
        "detectable": fit.detectable,
    }


def saved_head(fit):
    with tempfile.TemporaryDirectory() as folder:
        fit.save(path := Path(folder, "fit.gou.json"), "somewhere")
        saved = json.loads(path.read_text())
    return {
        name: saved.get(name) for name in ("settings", "sha256", "label_kind", "zone", "source")
    }


def monitored(name, known, keywords):
    series = SERIES[name]()
    watch = gou.monitor(series.iloc[:known], **keywords)
    watch.update(series.iloc[known:])
    return {"dict": watch.to_dict(), "summary": watch.summary(), "trace": watch.trace}


def desk():
    return example_table("desk").iloc[:, :4]


def common(keywords):
    found = gou.detect_common(desk(), replicates=19, **keywords)
    regimes = {name: fit.regimes for name, fit in found.fits.items()}
    return {
        "dict": found.to_dict(),
        "summary": found.summary(),
        "speeds": found.speeds,
        "regimes": regimes,
    }


def loaded(path):
    found = gou.load(path)
    return found if isinstance(found, pd.DataFrame) else found.to_dict()


def write_prices():
    pd.concat([prices(), prices("Open", (9, 20))], axis=1).to_csv("a.csv")


def reading(options):
    write_prices()
    return gou.read_series("a.csv", **options)


def command(line):
    write_prices()
    arguments = [word.replace("SAVED", str(SAVED)) for word in line.split()]
    out, err, status = io.StringIO(), io.StringIO(), 0
    with patch.object(sys, "argv", ["gou", *arguments]), redirect_stdout(out), redirect_stderr(err):
        try:
            main()
        except SystemExit as stop:
            status = stop.code or 0
    printed = out.getvalue()
    with suppress(ValueError):
        printed = json.loads(printed)
    if "--all-columns" in line or line.count("--column") > 1:
        printed = pd.read_csv(io.StringIO(printed))
    return {"status": status, "out": printed, "err": err.getvalue() + "\n"}


def study(scenario, **options):
    found = gou.monte_carlo(scenario(), 5, **options)
    return {"dict": found.to_dict(), "runs": found.runs, "summary": found.summary()}


def own_scenario():
    regimes = [gou.Regime(2, (1, 0.5, 0), 6, 0.3), gou.Regime(1, (9, 0, 1), 9)]
    return gou.Scenario(regimes, "yearly:1", 3, 0.01, 0.2, "exact")


CASES = {
    **{f"fit {k} {name}": partial(everything_of, name, s) for k, (name, s) in enumerate(FITS)},
    **{f"refused {settings}": partial(fitted, "prices", settings) for settings in REFUSED},
    **{f"read {options}": partial(reading, options) for options in READINGS},
    **{f"gou {line}": partial(command, line) for line in COMMANDS},
    **{f"load {path.name}": partial(loaded, path) for path in sorted(SAVED.glob("*.json"))},
    **{f"auto {k} {name}": partial(automatic, name, s) for k, (name, s) in enumerate(AUTOMATIC)},
    **{f"tested {k} {case[1]}": partial(tested, *case) for k, case in enumerate(TESTED)},
    **{f"monitor {k} {case[0]}": partial(monitored, *case) for k, case in enumerate(MONITORS)},
    **{f"common {keywords}": partial(common, keywords) for keywords in COMMON},
    "screen": lambda: gou.screen(desk(), replicates=39, start="2017"),
    "screen with an error": lambda: gou.screen({"Nile": SERIES["nile"](), "Flat": [1.0] * 50}),
    "simulate": lambda: gou.simulate(own_scenario(), 2),
    "study own": partial(study, own_scenario, durations=[2, 3], volatility="local"),
    "study fit": partial(study, partial(fitted, *FITS[0]), seed=1),
    **{f"link {link}": partial(link_outcome, link) for link in LINKS},
}

if __name__ == "__main__":
    target = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        written = partial(json.dumps, ensure_ascii=False, separators=(",", ":"))
        lines = [f"{written(name)}:{written(outcome(call))}" for name, call in CASES.items()]
    target.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
