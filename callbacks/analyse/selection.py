"""From the page's fields to a `Fit`, within the server's limits and through its cache."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from callbacks.runtime import limits
from callbacks.runtime.jobs import expect
from callbacks.runtime.services import services
from callbacks.selection import Selection
from gou_core.changes.analysis import Analysis
from gou_core.changes.automatic import automatic_settings, carried_over, run_automatic
from gou_core.changes.model import min_length_for
from gou_core.changes.running import run_given, settings_for
from gou_core.changes.sampling import analysed
from gou_core.errors import InputError
from gou_core.fit import Fit, as_fit
from gou_core.formats.links.analysis import given_in
from gou_core.inference.criteria import CALIBRATED
from gou_core.model.scenarios import default_min_share
from gou_core.settings.analysis import Settings
from gou_core.settings.declaration import declared
from layouts.analyse.panels import DEFAULTS

_MOST_SHOWN = 2000


class FitSelection(Selection):
    defaults = DEFAULTS

    def __init__(self, values: Mapping[str, Any]) -> None:
        super().__init__(values)
        dataset, scenario = self.source.dataset, self.source.scenario
        if dataset.your_dates != self.fields["your_dates"]:  # a copy must hash its values anew
            dataset = replace(dataset, your_dates=self.fields["your_dates"])
        given = given_in(self.fields)
        if automatic := Settings(model=given.pop("model")).is_automatic:
            carried = carried_over(dataset, Settings(basis=given["basis"]))
            adjusted = {*self.fields["adjusted"].split(",")} & declared(Settings).keys()
            given = {name: value for name, value in given.items() if name in carried} | {
                name: given.get(name, declared(Settings)[name].default) for name in adjusted
            }
        given = self.suited(given)
        self.dataset, self.given, self.is_automatic = dataset, given, automatic
        self.settings = (automatic_settings if automatic else settings_for)(dataset, given)
        limits.check_settings(services().config, self.settings)
        if scenario and self.settings.min_length is None:
            steps = len(analysed(dataset.series, self.settings)) - 1
            length = min_length_for(default_min_share(scenario), steps, self.settings.basis)
            self.settings = self.settings.changed(min_length=length)
            self.given = given | {"min_length": length}

    @cached_property
    def analysis(self) -> Analysis:
        return Analysis.prepare(self.dataset, self.settings, self.cache)

    @cached_property
    def effort(self) -> limits.Effort:
        return limits.Effort.of(self.analysis)

    @property
    def curve_seconds(self) -> float:
        most = self.analysis.settings.reach
        return 0.0 if self.analysis.searcher.knows_curve(most) else self.effort.curve(most)

    @property
    def test_seconds(self) -> float:
        replicates = self.analysis.settings.replicates
        return 0.0 if self.analysis.knows_null() else self.effort.replicates(replicates)

    @property
    def break_seconds(self) -> float:
        settings = self.analysis.settings
        return settings.replicates * self.effort.curve(settings.reach + 1)

    def fit(self, further_seconds: float = 0.0, tested: bool = False) -> Fit:
        """Run the analysis, on the long queue if need be.

        `further_seconds` estimates what else the job will do, and `tested` adds the noise test to
        that.
        """
        analysis, settings = self.analysis, self.analysis.settings
        seconds, parts = further_seconds + self.effort.curve(settings.n_changes or 1), []
        if (tested or settings.penalty == CALIBRATED) and (testing := self.test_seconds):
            seconds += testing
            # The automatic model's own test needs none of these replicates.
            blocks = 0 if settings.is_automatic and not tested else analysis.null_blocks
            parts = [partial(analysis.null_block, block) for block in range(blocks)]
        expect(seconds, parts)
        run = run_automatic if self.is_automatic else run_given
        result = run(self.dataset, self.given, self.cache)
        if result.n_changes > _MOST_SHOWN:
            raise InputError(
                f"These settings find {result.n_changes:,} change points, and the page shows at "
                f"most {_MOST_SHOWN:,}. Raise h or the penalty, or use the command `gou detect`.",
                "min_length",
            )
        return as_fit(result)
