"""What `detect_common` returns: common changes with the methods that users call on them."""

from typing import Any

from gou_core.comparing import words
from gou_core.comparing.common import CommonResult
from gou_core.comparing.figures import timeline_figure
from gou_core.fit import Fit, as_fit
from gou_core.formats.files import PathLike, write_atomically
from gou_core.formats.saved import SavedComparison
from gou_core.inference.calibration import Significance
from gou_core.present.theme import as_plotly


class Common(CommonResult):
    """Change points that several series share. `detect_common` and `load` make one."""

    @property
    def fits(self) -> dict[str, Fit]:
        """By name, each series' own regimes between the common change points."""
        return {name: as_fit(result) for name, result in self.results.items()}

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know before trusting these changes."""
        return tuple(words.common_notes(self))

    def significance(self) -> Significance:
        """Test "no change in any series", as `Fit.significance` does for one."""
        return self.search.tested.significance()

    def summary(self) -> str:
        """What `gou detect --common` prints."""
        return words.common_summary(self)

    def to_dict(self) -> dict[str, Any]:
        """What `gou detect --common --json` prints."""
        return words.common_as_dict(self)

    def plot(self) -> Any:
        """A timeline with a row a series, as a plotly Figure."""
        return as_plotly(timeline_figure(self.request.collection, {}, self))

    def save(self, path: PathLike) -> None:
        """Write the data and settings to `path`, best named *.gou.json."""
        asked = self.request
        saved = SavedComparison(
            "common", asked.collection, asked.given, asked.coupled, asked.automatic
        )
        write_atomically(path, saved.as_bytes())

    def __repr__(self) -> str:
        return f"<Common: {words.common_verdict(self)}>"


def as_common(result: CommonResult) -> Common:
    return Common(result.request, result.search, result.change_points, result.noisy)
