"""From the Compare page's fields to a screen and a search for common changes."""

from functools import partial
from typing import Any

import pandas as pd

from callbacks.runtime import limits
from callbacks.runtime.jobs import expect
from callbacks.runtime.services import services
from callbacks.selection import Selection
from gou_core import checks
from gou_core.comparing.common import CommonAnalysis, CommonRequest, CommonResult, well_covered
from gou_core.comparing.figures import timeline_figure
from gou_core.comparing.screen import Screening
from gou_core.comparing.words import with_left_out
from gou_core.data.collection import Collection
from gou_core.errors import InputError
from gou_core.formats.links.analysis import changed_in, given_in
from gou_core.model.noise import Noise
from gou_core.model.weights import WEIGHTS
from gou_core.present.theme import Figure
from gou_core.settings.text import Fields
from layouts.compare import ASKED, SETTINGS


class ScreenSelection(Selection):
    defaults = ASKED

    def __init__(self, values: Fields) -> None:
        super().__init__(values)
        self.several = several = services().sources.several(self.fields)
        self.given = changed_in(self.fields, SETTINGS)
        given = self.with_saved("screen")
        memo = services().sources.memo("screen", several.collection.key, given)
        self.screening = Screening(several.collection, given, memo)
        limits.check_settings(services().config, self.screening.settings)

    def with_saved(self, analysis: str) -> dict[str, Any]:
        """The given settings, with those of a saved comparison that have no control."""
        saved = self.several.saved.given_for(analysis) if self.several.saved else {}
        shown = given_in({name: self.fields[name] for name in SETTINGS})
        kept = {k: shown.get(k) if k in SETTINGS else value for k, value in saved.items()}
        return {
            name: value for name, value in kept.items() if value is not None or name not in SETTINGS
        } | self.given

    @property
    def in_range(self) -> Collection:
        settings = self.screening.settings
        return self.several.collection.within(settings.start, settings.end)

    @property
    def test_seconds(self) -> float:
        replicates, noise = self.screening.settings.replicates, Noise(WEIGHTS["robust"])
        series = self.several.collection.series.values()
        return sum(limits.Effort(len(each), 1, noise).replicates(replicates) for each in series)

    def request(self, choice: str) -> CommonRequest | None:
        choice = checks.one_of(choice, ("no", "yes", "coupled"), "Common changes", "common")
        collection, saved = self.several.collection, self.several.saved
        if choice == "no" or len(collection.series) < 2:
            return None
        if saved and saved.analysis == "common":
            return CommonRequest(
                collection, self.with_saved("common"), choice == "coupled", saved.automatic
            )
        if len((covered := well_covered(self.in_range)).series) < 2:
            raise InputError("No two of the series cover the same dates.")
        return CommonRequest(collection.only(covered.names), self.given, choice == "coupled", True)

    def common(self, choice: str) -> CommonResult | None:
        if (request := self.request(choice)) is None:
            return None
        subject = request.collection.key, request.given, request.coupled, request.automatic
        search = CommonAnalysis.prepare(request, services().sources.memo("common", *subject))
        limits.check_settings(services().config, search.settings)
        if not search.knows_null():
            expect(
                self.test_seconds,
                [partial(search.null_block, k) for k in range(search.null_blocks)],
            )
        return CommonResult.of(request, search)

    def table(self) -> pd.DataFrame:
        return with_left_out(self.screening.table(), self.several.collection)

    def timeline(self, common: CommonResult | None, width: int) -> Figure:
        own = {
            str(name): list(zip(row["dates"], row["kinds"], strict=True))
            for name, row in self.screening.table().iterrows()
        }
        return timeline_figure(self.in_range, own, common, width)
