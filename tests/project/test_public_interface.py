"""What programs may rely on. A name or argument may be added here, but never removed or moved."""

import doctest
import inspect
import re

import pytest
import typer

import gou_core as gou
from gou_core.cli import command_line

SIGNATURES = {
    "detect": "data log basis min_length penalty method n_changes max_changes dt sigma volatility "
    "seed level replicates uneven_steps start end lags seasons against hedge changing "
    "regressors shared_regressors known_dates kinds",
    "detect_common": "table coupled automatic settings",
    "monitor": "history horizon level last_regime model",
    "outlook": "data steps until seed model",
    "screen": "table executor overrides",
    "detect_auto": "data overrides",
    "fit_at": "data change_points log settings",
    "fourier": "period harmonics unit",
    "load": "path data_only",
    "load_example": "name column",
    "monte_carlo": "scenario runs durations min_share penalty max_changes volatility seed workers "
    "automatic",
    "paper_case": "case n_changes duration",
    "read_series": "source column sheet date_column date_order decimal frequency duplicates "
    "separator encoding header_row series_column value_column layout time_column fractions "
    "missing_codes minus_signs",
    "read_table": "source columns options",
    "simulate": "scenario seed",
    "Regime": "share mu alpha sigma",
    "Scenario": "regimes basis duration dt x0 scheme noise",
    "Term": "kind period unit",
}
OTHER_NAMES = "AmbiguityError Common DataWarning Fit InputError ModelWarning Monitor Outlook Study"

READING = (
    "--column --sheet --date-column --date-order --decimal --frequency --duplicates --separator "
    "--encoding --header-row --series-column --value-column --layout --json "
    "--time-column --fractions --missing-codes --minus-signs"
)
OF_THE_SERIES = "--log --no-log --start --end --dt --lags --seasons --level --replicates --seed"
FLAGS = {
    None: "--host --port --browser --no-browser --version",
    "inspect": READING,
    "detect": f"{READING} --all-columns --log --no-log --start --end --basis --volatility --dt "
    "--sigma --uneven-steps --even-steps --paper --min-length --penalty --method --n-changes "
    "--max-changes --at --significance --level --replicates --seed --intervals --bias-corrected "
    "--sensitivity --diagnostics --report --save --workbook --output --auto --lags --seasons "
    "--against --hedge --common --coupled --changing --known-dates --kinds --regressors "
    "--shared-regressors --test-at --break-tests",
    "monitor": f"{READING} {OF_THE_SERIES} --since --horizon --against --hedge --all-columns "
    "--last-regime --no-last-regime",
    "outlook": f"{READING} --log --no-log --start --end --dt --seasons --seed --against --hedge "
    "--until --steps --above --below --record",
    "screen": f"--all-columns {READING} {OF_THE_SERIES} "
    "--basis --min-length --sigma --volatility --uneven-steps "
    "--even-steps --output --save --changing --known-dates --kinds",
    "study": "--case --n-changes --scenario --duration --paper --brent --runs --min-share "
    "--penalty --max-changes --volatility --seed --workers --json --output --noise --auto",
    "worker": "--processes",
}


def public(thing):
    return {name for name in dir(thing) if not name.startswith("_")}


def test_the_package_exports_just_these_names():
    assert set(gou.__all__) == {*SIGNATURES, *OTHER_NAMES.split(), "__version__"}
    assert {name for name in public(gou) if not inspect.ismodule(getattr(gou, name))} < set(
        gou.__all__
    )
    assert issubclass(gou.AmbiguityError, gou.InputError)
    assert issubclass(gou.InputError, ValueError)


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments_keep_their_names_and_order(name):
    assert list(inspect.signature(getattr(gou, name)).parameters) == SIGNATURES[name].split()


def test_results_have_just_these_members():
    fit = gou.detect(gou.load_example("tbill"))
    members = [
        (
            fit,
            "at change_dates change_points criterion date_intervals "
            "diagnostics dt forecast full_series ic likelihood_profile log_likelihood min_length "
            "n_changes notes parameter_intervals penalty penalty_path plot regimes save "
            "save_report save_workbook sensitivity series sigma significance simulate sse summary "
            "to_dict to_frame to_latex "
            "analysis dataset estimates model optimum partitions profiles segments "
            "settings choices evidence shocks monitor name hedge legs "
            "detectable moves spells hedge_error coefficients test_at break_tests outlook",
        ),
        (fit.outlook(), "chance notes parameters paths plot ranges record summary time_to to_dict"),
        (
            gou.monitor(gou.load_example("sea")),
            "alarm count expired state history horizon level notes plot summary to_dict trace "
            "unconfirmed_at update",
        ),
        (
            gou.detect_common(fit.series, penalty="sic"),
            "change_dates change_points fits moved n_changes notes plot request results save "
            "search significance speeds summary to_dict",
        ),
        (
            fit.significance(replicates=19),
            "calibrated_penalty false_alarm_rate level null_statistics of_volatility "
            "p_text p_value penalty "
            "replicates significant statistic summary",
        ),
        (
            fit.test_at("1980"),
            "change_point date other_dates p_value replicates significant statistic summary "
            "what_changed",
        ),
        (fit.diagnostics(), "autocorrelation checks quantiles residuals summary"),
        (fit.diagnostics().checks["squares"], "advice p_value passed reading settings"),
        (gou.monte_carlo(runs=2), "fractions parameters plan plot right_m runs summary to_dict"),
        (gou.paper_case(), "basis change_points dt duration fractions n noise regimes scheme x0"),
    ]
    for thing, names in members:
        assert public(thing) == set(names.split())


@pytest.mark.parametrize("name", FLAGS)
def test_commands_have_just_these_flags(name):
    group = typer.main.get_command(command_line())
    parameters = (group.commands[name] if name else group).params
    flags = {
        flag for p in parameters for flag in p.opts + p.secondary_opts if flag.startswith("--")
    }
    assert flags == set(FLAGS[name].split())


def functions_and_methods():
    fit = gou.detect(gou.load_example("tbill"))
    things = {name: getattr(gou, name) for name in gou.__all__}
    yield from (thing for thing in things.values() if inspect.isfunction(thing))
    for kind in (
        gou.Fit,
        gou.Study,
        gou.Monitor,
        gou.Outlook,
        gou.Common,
        type(fit.diagnostics()),
        type(fit.significance(replicates=19)),
    ):
        methods = inspect.getmembers(kind, inspect.isfunction)
        yield from (method for name, method in methods if not name.startswith("_"))


def test_docstrings_name_every_parameter_and_what_is_returned():
    for function in functions_and_methods():
        signature, text = inspect.signature(function), inspect.getdoc(function)
        listed = re.findall(r"^(\w[\w, ]*) : ", text.partition("Parameters\n")[2], re.MULTILINE)
        missing = signature.parameters.keys() - {"self", *", ".join(listed).split(", ")}
        assert not missing, function
        assert ("Returns\n" in text) == (signature.return_annotation is not None), function


def test_the_docstrings_examples_give_what_they_show():
    runner, finder = doctest.DocTestRunner(), doctest.DocTestFinder()
    for function in functions_and_methods():
        for example in finder.find(function, globs={"gou": gou}):
            runner.run(example)
    assert (runner.failures, runner.tries > 3) == (0, True)
