"""From the Monitor page's fields to a `Watch`, within the server's limits and through its cache."""

from callbacks.runtime import limits
from callbacks.runtime.jobs import expect
from callbacks.runtime.services import services
from gou_core import checks
from gou_core.analyses.monitor import Split
from gou_core.analyses.monitor.watch import Watch
from gou_core.formats.links.analysis import REGRESSOR_DEFAULTS, changed_in, given_in
from gou_core.settings.analysis import Settings
from gou_core.settings.monitoring import Monitoring
from gou_core.settings.text import Fields, parse_number
from layouts.fields import as_fields
from layouts.monitor import DEFAULTS, SETTINGS

_STEP_SECONDS = 4e-7  # of one replicate


class Selection:
    """The series, its split and the settings that the page's fields name."""

    def __init__(self, values: Fields) -> None:
        self.fields = fields = as_fields(values, DEFAULTS)
        self.source = services().sources.source(fields)
        changed = changed_in(fields, SETTINGS)
        if self.source.dataset.against is None:
            changed.pop("hedge", None)
        scenario = self.source.scenario
        self.model = ({"log": False, "dt": scenario.dt} if scenario else {}) | changed
        self.settings = Settings.of(**self.model)
        limits.check_settings(services().config, self.settings)
        given = given_in(fields, Monitoring)
        asked = Monitoring(**given)
        self.split = Split.of(
            self.source.dataset.without(*REGRESSOR_DEFAULTS),
            asked.since,
            self.settings.start,
            self.settings.end,
        )
        horizon = given.get("horizon") or max(asked.horizon, len(self.split.new))
        self.asked = asked.changed(horizon=horizon)

    def watch(self) -> Watch:
        """As it stood at the time of the replay."""
        count, cache = len(self.split.new), services().sources.cache(self.source, self.fields)
        at = checks.finite_number(parse_number(self.fields["replay"], None), "The time", "replay")
        replicates = max(self.settings.replicates, 2 / self.settings.level)
        expect((len(self.split.history.series) + self.asked.horizon) * replicates * _STEP_SECONDS)
        return self.split.watched(self.model, self.asked, cache, max(count + int(at), 0))
