"""A result as HTML: one file that works offline, and a short form for notebooks."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from gou_core.changes import uncertainty
from gou_core.changes.figures import criterion
from gou_core.changes.figures.diagnostics import TITLES, diagnostic_figures
from gou_core.changes.figures.replay import replay_figure
from gou_core.changes.figures.series import series_figure
from gou_core.changes.replay import Replay
from gou_core.changes.result import Result
from gou_core.changes.surveying import LONGEST_TESTED
from gou_core.changes.words import tables, wording
from gou_core.changes.words.caveats import caveats
from gou_core.changes.words.choices import choices
from gou_core.changes.words.holding import ON_THE_REPLAY, map_table
from gou_core.changes.words.method import method_paragraph
from gou_core.changes.words.truth import truth_table
from gou_core.exports.answers import Answers
from gou_core.exports.sheets import provenance
from gou_core.forecasting import words as outlook
from gou_core.forecasting.figures import fan_figure
from gou_core.forecasting.record import IN_BRIEF, Record
from gou_core.present import citation, theme
from gou_core.present.text_table import TextTable
from gou_core.present.theme import Figure

_CHART_WIDTH = 720


def report_html(result: Result, source: str | None = None) -> str:
    diagnostics = uncertainty.diagnostics(result)
    answers = Answers.of(result)
    futures, survey = answers.futures, answers.survey
    figures = {
        "series": series_figure(result, width=_CHART_WIDTH, survey=survey, strip=True),
        "criterion": criterion.criterion_figure(result),
        "positions": criterion.positions_figure(result),
        **diagnostic_figures(diagnostics),
        **({"outlook": fan_figure(futures, result.dataset.reach)} if futures else {}),
    }
    replay = Replay(result) if result.model.n <= LONGEST_TESTED else None
    figures |= {"replay": replay_figure(result, replay.partitions())} if replay else {}
    return _render(
        "report.html",
        result,
        title=f"Change points in {result.name}",
        answers=answers,
        truth=truth_table(result, survey),
        settings_map=replay and map_table(result, replay.by_settings),
        on_the_replay=ON_THE_REPLAY,
        method=method_paragraph(result),
        ranges=futures and outlook.range_table(futures),
        record=futures
        and outlook.on_record(futures, Record.of(futures.learnt, futures.steps, IN_BRIEF)),
        choices=choices(result).values(),
        change_points=tables.change_points(result, tables.MOST_ROWS) if result.n_changes else None,
        parameters=tables.parameters(result, most=tables.MOST_ROWS),
        checks=[(key, TITLES[key], check) for key, check in diagnostics.checks.items()],
        provenance=provenance(result, source),
        figures=figures,
        **_for_a_page(),
    )


def brief_html(
    title: str,
    verdict: Sequence[str],
    notes: Sequence[str],
    figure: Figure,
    shown: Mapping[str, TextTable],
) -> str:
    """The report of a monitor or a comparison."""
    values = {"title": title, "verdict": verdict, "notes": notes, "tables": shown}
    chart = {"figures": {"series": figure}, "height": figure["layout"].get("height", 480)}
    return _filled("brief.html", **values, **chart, **_for_a_page())


def _for_a_page() -> dict[str, Any]:
    from plotly.offline import get_plotlyjs  # slow to import, and often not needed

    return {
        "config": theme.CONFIG | {"displayModeBar": False},
        "plotly_js": get_plotlyjs(),
        "references": citation.REFERENCES,
        "bibtex": citation.BIBTEX,
    }


def notebook_html(result: Result) -> str:
    return _render("notebook.html", result, settings=wording.settings_rows(result))


def _render(template: str, result: Result, **values: Any) -> str:
    return _filled(
        template,
        first_line=wording.first_line(result),
        comparison=wording.comparison(result),
        caveats=caveats(result),
        regimes=tables.regimes(result, most=tables.MOST_ROWS),
        palette=theme.PALETTE,
        **values,
    )


def _filled(template: str, **values: Any) -> str:
    page = _templates().get_template(template).render(**values)
    return str(page).encode("utf-8", "replace").decode()


@cache
def _templates() -> Any:
    import jinja2

    return jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
