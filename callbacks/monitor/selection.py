"""From the Monitor page's fields to a `Watch`, within the server's limits and through its cache."""

from callbacks.runtime import limits
from callbacks.runtime.jobs import expect
from callbacks.runtime.services import services
from callbacks.selection import Selection
from gou_core import checks
from gou_core.data.spread import BY_REGIME, FITTED
from gou_core.formats.links.analysis import REGRESSOR_DEFAULTS, changed_in, given_in
from gou_core.monitoring.running import Split
from gou_core.monitoring.thresholds import LONGEST_SIMULATED
from gou_core.monitoring.watch import Watch
from gou_core.settings.analysis import Settings
from gou_core.settings.monitoring import Monitoring
from gou_core.settings.text import Fields, parse_number
from layouts.monitor import DEFAULTS, SETTINGS

_STEP_SECONDS = 4e-7  # of one replicate


class WatchSelection(Selection):
    defaults = DEFAULTS

    def __init__(self, values: Fields) -> None:
        super().__init__(values)
        self.overrides = self.suited(changed_in(self.fields, SETTINGS))
        if self.overrides.get("hedge") == BY_REGIME:  # from Analyse; a history is one regime
            self.overrides["hedge"] = FITTED
        self.settings = Settings.of(**self.overrides)
        limits.check_settings(services().config, self.settings)
        self.asked = Monitoring(**given_in(self.fields, Monitoring))
        self.split = Split.of(
            self.source.dataset.without(*REGRESSOR_DEFAULTS),
            self.asked.since,
            self.settings.start,
            self.settings.end,
        )

    def watch(self) -> Watch:
        """The watch as it stood at the replay's moment."""
        count = len(self.split.new)
        at = checks.finite_number(parse_number(self.fields["replay"], None), "The time", "replay")
        replicates = max(self.settings.replicates, 2 / self.settings.level)
        history, horizon = len(self.split.history.series), self.asked.horizon
        steps = history + (1 + count // horizon) * (min(history, LONGEST_SIMULATED) + horizon)
        expect(steps * replicates * _STEP_SECONDS)
        return self.split.watched(self.overrides, self.asked, self.cache, max(count + int(at), 0))
