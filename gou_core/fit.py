"""What `detect` returns: a result that can also show and save itself."""

from typing import Any

from gou_core.export import latex, plain, report, spreadsheets, tables
from gou_core.export.files import PathLike, write_atomically
from gou_core.export.saved import Saved
from gou_core.figures.series import series_figure
from gou_core.figures.theme import as_plotly
from gou_core.results.result import Result
from gou_core.results.summary import summary
from gou_core.results.wording import caveats, verdict


class Fit(Result):
    """Change points and the regimes between them. `detect`, `fit_at` and `load` make one."""

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know before trusting this fit."""
        return tuple(caveat.text for caveat in caveats(self))

    def summary(self) -> str:
        return summary(self)

    def plot(self, log_scale: bool = False) -> Any:
        """The series with its regimes, levels and change points, as a plotly Figure."""
        return as_plotly(series_figure(self, log_scale=log_scale))

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON values, as `gou detect --json` prints them."""
        return plain.result_as_dict(self)

    def to_latex(self) -> str:
        """The regime table."""
        return latex.regimes_as_latex(self)

    def save(self, path: PathLike, source: str | None = None) -> None:
        """Write the data and settings as JSON, for `load`, the command or the page.

        `source` says where the data came from, here and in the two methods below.
        """
        write_atomically(path, Saved(self._problem.source, self._settings, source).as_bytes())

    def save_report(self, path: PathLike, source: str | None = None) -> None:
        """Write one HTML file that works offline."""
        write_atomically(path, report.report_html(self, source).encode())

    def save_workbook(self, path: PathLike, source: str | None = None) -> None:
        """Write every table as a sheet of one xlsx file."""
        write_atomically(path, spreadsheets.as_workbook(tables.sheets(self, source)))

    def __repr__(self) -> str:
        return f"<Fit: {verdict(self)}>"

    def _repr_html_(self) -> str:
        return report.notebook_html(self)
