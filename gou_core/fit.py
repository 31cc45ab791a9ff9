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
        """The verdict; what happened, the regimes and what may come next; and the settings.

        Parameters
        ----------
        significance : test what holds up even beyond 50,000 values, which can take minutes

        Returns
        -------
        Plain text, as `gou detect` prints it.
        """
        return summary(self, significance)

    def significance(
        self, level: float | None = None, replicates: int | None = None, seed: int | None = None
    ) -> Significance:
        """Test "no change at all" by bootstrap.

        Parameters
        ----------
        level, replicates, seed : by default, those given to `detect`

        Returns
        -------
        The test, with its `p_value`, `false_alarm_rate`, `calibrated_penalty` and `summary()`.

        Examples
        --------
        >>> gou.detect(gou.simulate("case2"), basis="case2").significance().p_text
        'p ≤ 0.005'
        """
        given = {"level": level, "replicates": replicates, "seed": seed}
        return method_of(self).significance(**{k: v for k, v in given.items() if v is not None})

    def events(self) -> pd.DataFrame:
        """What happened: each change point, and what else the series shows, with one grade.

        The automatic model grades them, whichever model this fit is of.

        Returns
        -------
        A row an event, in order of time. `kind` is "drift", "volatility" or "jump" for a change,
        and else "move" or "spell". `start` is its date, and `end` where any move ended. `before`
        and `after` are in the series' units: levels, values, or a step's σ. `status` is "holds
        up", "not proven" or "known to you"; `p_value` is NaN if no test singled it out; and
        `in_fit` marks the change points.

        Examples
        --------
        >>> gou.detect(gou.load_example("nile")).events().query("in_fit")["status"].tolist()
        ['holds up']
        """
        return sheets.event_table(self)

    def evidence(self) -> pd.DataFrame:
        """The change points among `events`, with what changed in words.

        In pure noise, the chance that any change is called firm is the `level`.

        Returns
        -------
        A row a change: change_point, date, p_value, firm, what_changed in words, kind, size, and
        whether it is borderline, so that another seed or a few more values could reverse it. The
        kind is "drift", "volatility" or "jump". The size is in the series' units: the shift of the
        level, the change in a step's σ, or the jump.

        Examples
        --------
        >>> gou.detect_auto(gou.load_example("nile")).evidence()["what_changed"][0]
        'level down from 1,109 to 843'
        """
        return sheets.evidence_table(self)

    def test_at(self, date: Any) -> DateTest:
        """Test for a change at a date that was chosen before looking at the series.

        It pays for no search, so it has more power than `significance`. It allows for the known
        changes, and for any others that hold up.

        Parameters
        ----------
        date : a label, or an integer for a position

        Returns
        -------
        The test, with its `p_value`, `what_changed` and `summary()`.

        Examples
        --------
        >>> gou.detect(gou.load_example("nile")).test_at("1898").what_changed
        'level down from 1,097 to 849'
        """
        (finding,) = testing.at_dates(self, Dates().check([date], "date"))
        return date_test(self, *finding)

    def break_tests(self) -> pd.DataFrame:
        """Bai and Perron's (1998) F tests, with p-values from series simulated like this one.

        A significant UDmax means one change at least. From the second row on, each significant
        `sup_f_next` adds another, until one is not.

        Returns
        -------
        A row for each m up to `max_changes`, or 10: sup_f against no change and its p_value;
        sup_f_next against m − 1 changes and its p_value_next; and, alike in all rows, ud_max and
        its p_value_ud_max.
        """
        return testing.break_tests(self)

    def coefficients(self) -> pd.DataFrame:
        """Every coefficient of the model, with its standard error.

        A regressor's is a push for a year, like μ: divided by α, it is the effect on the level.

        Returns
        -------
        estimate, error, and whether all regimes share it, by (regime, coefficient).
        """
        return coefficient_table(self)

    def moves(self) -> pd.DataFrame:
        """The large lasting moves that anyone would see on the chart. None is a proven change.

        There are up to three, and any sudden move near the end, of which it is too early to tell
        whether it lasts. They do not depend on the fit's model.

        Returns
        -------
        A row a move, in order of time: start and end; the values just before and after, in
        the series' units; and p_value, how often a series with no change does as much.

        Examples
        --------
        >>> gou.detect(gou.load_example("brent"), log=True).moves()["start"].dt.year.tolist()
        [1999, 2003, 2014]
        """
        return sheets.move_table(self)

    def spells(self) -> pd.DataFrame:
        """The wild and calm spells, which fade by themselves and are no change.

        Returns
        -------
        A row a spell: start, end, and the ratio of its σ to the usual one.
        """
        return sheets.spell_table(self)

    def shocks(self) -> pd.DataFrame:
        """The bad values, and the steps of over five times the noise around them.

        Returns
        -------
        A row a shock: position, date, size in local σ, and kind. A "bad tick" is a bad value. Of
        the rest, a "spike" is undone by the next step, and a "jump" is not.
        """
        return sheets.shock_table(self)

    def date_intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each change point's likelihood-ratio set, with its neighbours held fixed.

        Parameters
        ----------
        level : the confidence

        Returns
        -------
        A row a change. `lower` and `upper` bound the set. It may be in `pieces`, whose ends
        `dates` labels. `gain` is the rise in logℓ that the change point brings. With `open_start`
        or `open_end` the change may lie within h of that end of the series.
        """
        return uncertainty.date_intervals(self, _confidence(level))

    def likelihood_profile(self, index: int) -> pd.Series:
        """How well each date that one change point could take would fit.

        Parameters
        ----------
        index : which of `change_points`, from 0

        Returns
        -------
        The gain in logℓ, by date.
        """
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
        """Intervals for μ, α, the long-run mean and the half-life.

        They use each regime's own noise, and allow for the doubt in dates that were searched for.

        Parameters
        ----------
        level : the confidence
        bias_corrected : lower the estimate of α by up to 4 / (the regime's years), and refit the
            rest to it

        Returns
        -------
        estimate, lower and upper, by (regime, parameter).
        """
        return uncertainty.parameter_intervals(self, _confidence(level), bias_corrected)

    def penalty_path(self) -> pd.DataFrame:
        """Which m of `criterion` wins for which φ.

        Returns
        -------
        By m: lowest_penalty, highest_penalty, change_points and dates.
        """
        return sensitivity.penalty_path(self)

    def sensitivity(self, min_lengths: Iterable[int] | None = None) -> pd.DataFrame:
        """The change points found at other values of h.

        Parameters
        ----------
        min_lengths : by default from a quarter of this h to four times

        Returns
        -------
        By h: n_changes, change_points and dates.
        """
        return sensitivity.by_min_length(self, min_lengths)

    def replay(self) -> pd.DataFrame:
        """The change points that would have been found at 24 past dates.

        Each knows only its past, and makes the automatic choices anew.

        Returns
        -------
        By end date: n_changes, change_points and dates.
        """
        return self._replay.table()

    def stability(self) -> pd.DataFrame:
        """When each change was first seen, and how well it has lasted.

        Returns
        -------
        A row a change: change_point, date; first_seen, the earliest end date that has it; kept,
        the share of the replay's later end dates that do; and settings, the share of the map
        of h and penalty that does. The automatic model has three test levels for penalties.
        """
        return self._replay.stability()

    @cached_property
    def _replay(self) -> Replay:
        return Replay(self)

    def diagnostics(self) -> Diagnostics:
        """Check the residuals against the noise that the model assumes.

        Returns
        -------
        The `residuals`, their `autocorrelation` and `quantiles`, the `checks` and a `summary()`.
        """
        return uncertainty.diagnostics(self)

    def simulate(self, paths: int = 1, seed: int = 0) -> pd.DataFrame:
        """Simulate the fitted model from the first observation.

        Parameters
        ----------
        paths : how many
        seed : picks them

        Returns
        -------
        A column for each path, in the series' units.
        """
        paths = checks.whole_number(paths, 1, "The number of paths", "paths")
        return prediction.simulated_paths(
            self, paths, checks.whole_number(seed, 0, "The seed", "seed")
        )

    def forecast(self, steps: int | None = None, regressors: Any = None) -> pd.DataFrame:
        """What follows if the last regime goes on unchanged. `outlook` forecasts better.

        Parameters
        ----------
        steps : how far ahead; by default a tenth of the series, or as far as `regressors`
        regressors : their coming values, matched by label or else a row a step. One that is not
            given is held at its last value, with a `ModelWarning` that says so

        Returns
        -------
        The median and the 50%, 80% and 95% ranges, from the last observation on, on the series'
        own calendar. The ranges include the error of the estimates. If the last regime does not
        revert, or a change lies within h of the end, it is a random walk from the last value,
        which any regressors push.
        """
        if steps is not None:
            steps = checks.whole_number(steps, 1, "The number of steps", "steps")
        ahead = {} if regressors is None else future_regressors(self, regressors, steps)
        if assumed := wording.assumed_ahead(self, ahead):
            warnings.warn(assumed, ModelWarning, stacklevel=2)
        steps = steps or min(map(len, ahead.values()), default=max(self.model.n // 10, 1))
        return prediction.forecast(self, steps, ahead)

    def outlook(self, steps: int | None = None, until: Any = None) -> Outlook:
        """What may come next for this fit's series, range and logs, whatever its model and changes.

        Parameters
        ----------
        steps, until : as in `outlook`; by default the fit's own `until`

        Returns
        -------
        An `Outlook`.
        """
        return warned_outlook(outlook.run_beside(self, steps, until))

    def monitor(self, horizon: int = 250, level: float | None = None) -> Monitor:
        """Watch new values for a change, with the last regime as the history.

        Parameters
        ----------
        horizon, level : as in `monitor`. The level is by default the fit's

        Returns
        -------
        A `Monitor`.
        """
        model = inherited(self.settings, self.analysis.chosen)
        if level is not None:
            model["level"] = level
        return warned_monitor(History.of(self.dataset, model, horizon, self.change_points))

    def plot(self, log_scale: bool = False, legs: bool = False) -> Any:
        """Draw the series with its regimes, levels and change points; if automatic, its shocks too.

        Parameters
        ----------
        log_scale : of the vertical axis
        legs : draw both series of a spread above it

        Returns
        -------
        A plotly Figure.
        """
        survey = events_of(self) if self.settings.is_automatic else None
        return as_plotly(series_figure(self, log_scale=log_scale, survey=survey, legs=legs))

    def to_frame(self) -> pd.DataFrame:
        """The series with what the fit says of each observation.

        Returns
        -------
        value, regime, the long-run level (in the series' units), and the residuals.
        """
        return regimes.observation_table(self.model, self.segments)

    def to_dict(self) -> dict[str, Any]:
        """The scores, the tables and the notes.

        Returns
        -------
        Plain JSON values, as `gou detect --json` prints them.
        """
        return as_json.result_as_dict(self)

    def to_latex(self, table: str = "regimes") -> str:
        """A table for a paper.

        Parameters
        ----------
        table : "regimes", "change_points", "criterion", "map" (m by h and penalty) or "break_tests"

        Returns
        -------
        A LaTeX table that needs no package.
        """
        return latex.as_latex(self, checks.one_of(table, latex.TABLES, "The table", "table"))

    def save(self, path: PathLike, source: str | None = None) -> None:
        """Write the data and settings as JSON, for `load`, the command or the page.

        Parameters
        ----------
        path : the file, best named *.gou.json
        source : where the data came from
        """
        dataset = replace(self.dataset, source=source or self.dataset.source)
        write_atomically(path, Saved.of(self)._replace(dataset=dataset).as_bytes())

    def save_report(self, path: PathLike, source: str | None = None) -> None:
        """Write one HTML file that works offline.

        Parameters
        ----------
        path, source : as in `save`
        """
        write_atomically(path, report.report_html(self, source).encode())

    def save_workbook(self, path: PathLike, source: str | None = None) -> None:
        """Write every table as a sheet of one xlsx file.

        Parameters
        ----------
        path, source : as in `save`
        """
        write_atomically(path, spreadsheets.as_workbook(sheets.sheets(self, source)))

    def __repr__(self) -> str:
        return f"<Fit: {wording.verdict(self)}>"

    def _repr_html_(self) -> str:
        return report.notebook_html(self)


def as_fit(result: Result) -> Fit:
    return Fit(result.analysis, result.change_points)


def _confidence(level: float) -> float:
    return checks.probability(level, "The level", "level", 0.95)
