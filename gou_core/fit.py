"""What `detect` returns: a result with the methods that users call on it."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

import pandas as pd

from gou_core import checks
from gou_core.changes import prediction, regimes, sensitivity, testing, uncertainty
from gou_core.changes.coefficients import coefficient_table
from gou_core.changes.coming import future_regressors
from gou_core.changes.detectable import detectable
from gou_core.changes.figures.series import series_figure
from gou_core.changes.inference.diagnostics import Diagnostics
from gou_core.changes.replay import Replay
from gou_core.changes.result import Result, method_of
from gou_core.changes.surveying import events_of
from gou_core.changes.words import wording
from gou_core.changes.words.caveats import caveats
from gou_core.changes.words.choices import choices
from gou_core.changes.words.testing import DateTest, date_test
from gou_core.errors import InputError, ModelWarning
from gou_core.exports import as_json, latex, report, sheets, spreadsheets
from gou_core.exports.summary import summary
from gou_core.forecasting import running as outlook
from gou_core.forecasting.result import Outlook, warned_outlook
from gou_core.formats.files import PathLike, write_atomically
from gou_core.formats.saved import Saved
from gou_core.inference.calibration import Significance
from gou_core.monitoring.history import History
from gou_core.monitoring.result import Monitor, warned_monitor
from gou_core.present.theme import as_plotly
from gou_core.settings.forms import Dates
from gou_core.settings.monitoring import inherited


class Fit(Result):
    """Change points and the regimes between them. `detect`, `fit_at` and `load` make one."""

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know before trusting this fit."""
        return tuple(caveat.text for caveat in caveats(self))

    @property
    def choices(self) -> dict[str, str]:
        """For each setting that was left to the data, a sentence on what was chosen and why."""
        return choices(self)

    @property
    def detectable(self) -> float:
        """The shift of level, in the series' units, that the test would find four times in five.

        It is inf if the series cannot be told from a random walk, and NaN if no shift is sought.
        """
        return detectable(self)

    def summary(self, significance: bool = False) -> str:
        """The text that `gou detect` prints.

        `significance` tests what holds up even beyond 50,000 values, which can take minutes.
        """
        return summary(self, significance)

    def significance(
        self, level: float | None = None, replicates: int | None = None, seed: int | None = None
    ) -> Significance:
        """Test "no change at all", by default with the fit's `level`, `replicates` and `seed`.

        The test has `p_value`, `false_alarm_rate`, `calibrated_penalty` and `summary()`.

        >>> gou.detect(gou.simulate("case2"), basis="case2").significance().p_text
        'p ≤ 0.005'
        """
        given = {"level": level, "replicates": replicates, "seed": seed}
        return method_of(self).significance(**{k: v for k, v in given.items() if v is not None})

    def events(self) -> pd.DataFrame:
        """What happened, a row an event in order of time, as the automatic model grades it.

        `kind` is "drift", "volatility", "jump", "move" or "spell". `start` is its date, and `end`
        where any move ended. `before` and `after` are levels, values, or a step's σ, in the series'
        units. `status` is "holds up", "not proven" or "known to you"; `p_value` is NaN if no test
        singled it out; and `in_fit` marks the change points.

        >>> gou.detect(gou.load_example("nile")).events().query("in_fit")["status"].tolist()
        ['holds up']
        """
        return sheets.event_table(self)

    def evidence(self) -> pd.DataFrame:
        """The change points among `events`.

        Columns: change_point, date, p_value, firm, what_changed in words, kind, size, and
        borderline if another seed or a few more values could reverse it.

        >>> gou.detect_auto(gou.load_example("nile")).evidence()["what_changed"][0]
        'level down from 1,109 to 843'
        """
        return sheets.evidence_table(self)

    def test_at(self, date: Any) -> DateTest:
        """Test a `date`, or an integer position, that was chosen before looking at the series.

        The test has `p_value`, `what_changed` and `summary()`.

        >>> gou.detect(gou.load_example("nile")).test_at("1898").what_changed
        'level down from 1,097 to 849'
        """
        (finding,) = testing.at_dates(self, Dates().check([date], "date"))
        return date_test(self, *finding)

    def break_tests(self) -> pd.DataFrame:
        """Bai and Perron's F tests, for each m up to `max_changes`, or 10.

        Columns: sup_f and p_value against no change; sup_f_next and p_value_next against m − 1;
        ud_max and p_value_ud_max. A significant UDmax means one change at least, and each later
        significant sup_f_next adds another, until one is not.
        """
        return testing.break_tests(self)

    def coefficients(self) -> pd.DataFrame:
        """estimate, error and shared, by (regime, coefficient).

        A regressor's is a push for a year, like μ: divided by α, it is the effect on the level.
        """
        return coefficient_table(self)

    def moves(self) -> pd.DataFrame:
        """The large lasting moves: start, end, before, after and p_value. None is a proven change.

        >>> gou.detect(gou.load_example("brent"), log=True).moves()["start"].dt.year.tolist()
        [1999, 2003, 2014]
        """
        return sheets.move_table(self)

    def spells(self) -> pd.DataFrame:
        """The wild and calm spells: start, end, and the ratio of their σ to the usual one."""
        return sheets.spell_table(self)

    def shocks(self) -> pd.DataFrame:
        """The bad values and large steps: position, date, size in local σ, and kind.

        A "bad tick" is a bad value. A "spike" is undone by the next step, and a "jump" is not.
        """
        return sheets.shock_table(self)

    def date_intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each change point's set of dates, at the confidence `level`.

        `lower` and `upper` bound it, and it may be in `pieces`, whose ends `dates` labels. `gain`
        is the change's rise in logℓ. With `open_start` or `open_end` it may lie within h of that
        end.
        """
        return uncertainty.date_intervals(self, _confidence(level))

    def likelihood_profile(self, index: int) -> pd.Series:
        """The gain in logℓ by date, for the change point with this `index`, from 0."""
        if checks.whole_number(index, 0, "The index", "index") >= self.n_changes:
            raise InputError(
                f"There is no change point {index}: the fit has {self.n_changes}, counted from 0.",
                "index",
            )
        profile = self.profiles[int(index)]
        labels = self.model.sample.labels[profile.first : profile.first + len(profile.gains)]
        return pd.Series(profile.gains, index=labels, name="gain")

    def parameter_intervals(
        self, level: float = 0.95, bias_corrected: bool = False
    ) -> pd.DataFrame:
        """estimate, lower and upper by (regime, parameter), at the confidence `level`.

        `bias_corrected` lowers α, and refits the rest to it.
        """
        return uncertainty.parameter_intervals(self, _confidence(level), bias_corrected)

    def penalty_path(self) -> pd.DataFrame:
        """By m, the φ at which it wins: lowest_penalty, highest_penalty, change_points, dates."""
        return sensitivity.penalty_path(self)

    def sensitivity(self, min_lengths: Iterable[int] | None = None) -> pd.DataFrame:
        """n_changes, change_points and dates at `min_lengths`; by default from h / 4 to 4h."""
        return sensitivity.by_min_length(self, min_lengths)

    def replay(self) -> pd.DataFrame:
        """n_changes, change_points and dates at 24 past end dates. Each knows only its past."""
        return self._replay.table()

    def stability(self) -> pd.DataFrame:
        """How well each change has lasted.

        Columns: change_point, date; first_seen, the earliest end date that has it; kept, the share
        of the replay's later end dates that do; and settings, the share of the map of h and penalty
        (or test level, if automatic) that does. A date that no search found has NaN.
        """
        return self._replay.stability()

    @cached_property
    def _replay(self) -> Replay:
        return Replay(self)

    def diagnostics(self) -> Diagnostics:
        """The `residuals`, their `autocorrelation`, `quantiles` and `checks`, and `summary()`."""
        return uncertainty.diagnostics(self)

    def simulate(self, paths: int = 1, seed: int = 0) -> pd.DataFrame:
        """`paths` of the fitted model from the first observation, a column each, by `seed`."""
        paths = checks.whole_number(paths, 1, "The number of paths", "paths")
        return prediction.simulated_paths(
            self, paths, checks.whole_number(seed, 0, "The seed", "seed")
        )

    def forecast(self, steps: int | None = None, regressors: Any = None) -> pd.DataFrame:
        """The median and ranges if the last regime goes on unchanged. `outlook` forecasts better.

        `steps` is by default a tenth of the series, or as many as `regressors` has coming values,
        by label or a row a step. One that is not given is held at its last value, with a warning.
        """
        if steps is not None:
            steps = checks.whole_number(steps, 1, "The number of steps", "steps")
        ahead = {} if regressors is None else future_regressors(self, regressors, steps)
        if assumed := wording.assumed_ahead(self, ahead):
            warnings.warn(assumed, ModelWarning, stacklevel=2)
        steps = steps or min(map(len, ahead.values()), default=max(self.model.n // 10, 1))
        return prediction.forecast(self, steps, ahead)

    def outlook(self, steps: int | None = None, until: Any = None) -> Outlook:
        """The `outlook` of this fit's series, range and logs, for `steps` or `until`."""
        return warned_outlook(outlook.run_beside(self, steps, until))

    def monitor(self, horizon: int = 250, level: float | None = None) -> Monitor:
        """A `monitor` of the last regime, with this `horizon` and by default the fit's `level`."""
        model = inherited(self.settings, self.analysis.chosen)
        if level is not None:
            model["level"] = level
        return warned_monitor(History.of(self.dataset, model, horizon, self.change_points))

    def plot(self, log_scale: bool = False, legs: bool = False) -> Any:
        """A plotly Figure of the series and regimes, with a `log_scale` or a spread's `legs`."""
        survey = events_of(self) if self.settings.is_automatic else None
        return as_plotly(series_figure(self, log_scale=log_scale, survey=survey, legs=legs))

    def to_frame(self) -> pd.DataFrame:
        """For each observation: value, regime, the long-run level, and the residuals."""
        return regimes.observation_table(self.model, self.segments)

    def to_dict(self) -> dict[str, Any]:
        """What `gou detect --json` prints."""
        return as_json.result_as_dict(self)

    def to_latex(self, table: str = "regimes") -> str:
        """The `table` "regimes", "change_points", "criterion", "map" or "break_tests"."""
        return latex.as_latex(self, checks.one_of(table, latex.TABLES, "The table", "table"))

    def save(self, path: PathLike, source: str | None = None) -> None:
        """Write the data, their `source` and the settings to `path`, best named *.gou.json."""
        dataset = replace(self.dataset, source=source or self.dataset.source)
        write_atomically(path, Saved.of(self)._replace(dataset=dataset).as_bytes())

    def save_report(self, path: PathLike, source: str | None = None) -> None:
        """Write one HTML file to `path`, naming the data's `source`."""
        write_atomically(path, report.report_html(self, source).encode())

    def save_workbook(self, path: PathLike, source: str | None = None) -> None:
        """Write every table to an xlsx file at `path`, naming the data's `source`."""
        write_atomically(path, spreadsheets.as_workbook(sheets.sheets(self, source)))

    def __repr__(self) -> str:
        return f"<Fit: {wording.verdict(self)}>"

    def _repr_html_(self) -> str:
        return report.notebook_html(self)


def as_fit(result: Result) -> Fit:
    return Fit(result.analysis, result.change_points)


def _confidence(level: float) -> float:
    return checks.probability(level, "The level", "level", 0.95)
