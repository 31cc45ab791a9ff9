"""What `monte_carlo` returns: the outcome of a study, which can also show itself."""

from typing import Any

from gou_core.errors import InputError
from gou_core.phrases import listed
from gou_core.present.plain import records
from gou_core.present.theme import as_plotly
from gou_core.studies import published, words
from gou_core.studies.figures import fractions_figure
from gou_core.studies.outcome import Outcome


class Study(Outcome):
    """Many simulated paths of one scenario, and what the searches made of them."""

    def summary(self) -> str:
        """What `gou study` prints."""
        parts = [words.describe(self.plan), *words.obstacles(self.plan)]
        parts.append(words.right_m_table(self).as_text())
        if self.plan.changes:
            parts.append(words.fraction_table(self).as_text())
        parts.append(words.parameter_table(self, self.plan.durations[-1]).as_text())
        if self.plan.paper_case:
            parts.append(published.INFERRED)
        return "\n\n".join(parts)

    def plot(self, duration: float | None = None) -> Any:
        """Histograms of the change fractions at a `duration`, by default the longest."""
        durations = self.plan.durations
        if duration is not None and duration not in durations:
            known = listed([f"{t:g}" for t in durations])
            raise InputError(f"The study ran at T = {known}, not {duration!r}.", "duration")
        return as_plotly(fractions_figure(self, duration or durations[-1]))

    def to_dict(self) -> dict[str, Any]:
        """What `gou study --json` prints."""
        tables = ("right_m", "fractions", "parameters")
        return {"plan": self.plan.as_dict()} | {t: records(getattr(self, t)) for t in tables}

    def __repr__(self) -> str:
        return f"<Study: {words.describe(self.plan)}>"
