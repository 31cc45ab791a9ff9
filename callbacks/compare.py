"""The Compare page: the screen as it fills, the common changes, and the ways to Analyse."""

from contextlib import suppress
from functools import partial
from typing import Any

from dash import Input, Output, callback, clientside_callback, html, no_update, set_props

from callbacks.export import EXPORTERS, Made, as_code, as_file, as_image
from callbacks.fields import chart_width, field_input, field_inputs, field_states
from callbacks.panel import panel_callback
from callbacks.runtime import limits
from callbacks.runtime.jobs import expect, job
from callbacks.runtime.runner import Pending
from callbacks.runtime.services import services
from gou_core import checks
from gou_core.analyses.compare.common import CommonRequest, CommonResult, CommonSearch, well_covered
from gou_core.analyses.compare.screen import Screening
from gou_core.errors import InputError
from gou_core.formats.files import safe_stem
from gou_core.formats.links import as_query
from gou_core.formats.links.analysis import Leg, given_in, series_fields
from gou_core.formats.saved import SUFFIX, SavedComparison
from gou_core.model.noise import NOISE_MODELS
from gou_core.present import comparing
from gou_core.present.export import report, snippet, spreadsheets
from gou_core.present.figures.comparison import timeline_figure
from gou_core.present.figures.slides import slide
from gou_core.present.figures.theme import Figure
from gou_core.settings.text import Fields
from layouts import compare, ids
from layouts.analyse import panels
from layouts.compare import ASKED, COMMON, SCREEN, SETTINGS
from layouts.fields import as_fields
from layouts.parts import without_zoom

_KINDS = (
    "report",
    "workbook",
    "saved",
    "python",
    "timeline.png",
    "timeline.svg",
    "screen.csv",
    "common.csv",
)
_USUAL_SHARE = 0.6  # of the replicates, that a series needs in a screen


class _Asked:
    """The series and the settings that the page's fields name."""

    def __init__(self, values: Fields) -> None:
        self.fields = fields = as_fields(values, ASKED)
        self.several = several = services().sources.several(fields)
        self.given = given_in(
            {name: fields[name] for name in SETTINGS if fields[name] != SETTINGS[name]}
        )
        given = self.with_saved("screen")
        memo = services().sources.memo("screen", several.collection.hash, given)
        self.screening = Screening(several.collection, given, memo)
        limits.check_settings(services().config, self.screening.settings)

    def with_saved(self, analysis: str) -> dict[str, Any]:
        """A saved comparison adds its settings that have no control. The rest are in the fields."""
        saved = self.several.saved.given_for(analysis) if self.several.saved else {}
        return {name: value for name, value in saved.items() if name not in SETTINGS} | self.given

    @property
    def test_seconds(self) -> float:
        replicates, noise = self.screening.settings.replicates, NOISE_MODELS["robust"]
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
        if len((covered := well_covered(collection)).series) < 2:
            raise InputError("No two of the series cover the same dates.")
        return CommonRequest(covered, self.given, choice == "coupled", True)

    def common(self, choice: str) -> CommonResult | None:
        if (request := self.request(choice)) is None:
            return None
        subject = request.collection.hash, request.given, request.coupled, request.automatic
        search = CommonSearch.prepare(request, services().sources.memo("common", *subject))
        limits.check_settings(services().config, search.settings)
        if not search.knows_null():
            expect(
                self.test_seconds,
                [partial(search.null_block, k) for k in range(search.null_blocks)],
            )
        return CommonResult(request, *search.settled())

    def timeline(self, common: CommonResult | None, width: int) -> Figure:
        dates = self.screening.table()["dates"].to_dict()
        return timeline_figure(
            self.several.collection, {str(k): v for k, v in dates.items()}, common, width
        )


@panel_callback(
    SCREEN,
    Output(ids.COMPARE_GRID, "rowData"),
    Output(ids.COMPARE_GRID, "style"),
    Output(ids.COMPARE_VERDICT, "children"),
    Output(ids.COMPARE_SHOWN, "data"),
    field_inputs(ASKED),
)
def show_screen(controls: dict[str, Any]) -> list[Any]:
    fields = as_fields(controls, ASKED)
    try:
        return [*_screened(fields), fields]
    except Pending as pending:
        asked = _Asked(fields)  # from the cache that the job's parts are filling
        pending.outputs = [
            *compare.screen_parts(asked.screening.table_so_far(), asked.several.places, None),
            no_update,
        ]
        raise


@job
def _screened(fields: Fields) -> list[Any]:
    asked = _Asked(fields)
    screening = asked.screening
    if "all" not in screening.memo:
        expect(_USUAL_SHARE * asked.test_seconds, screening.parts)
    return compare.screen_parts(screening.table(), asked.several.places, screening.settings.level)


@panel_callback(
    COMMON,
    Output(ids.TIMELINE_CHART, "figure"),
    Output(ids.TIMELINE_CHART, "style"),
    Output(ids.COMMON_VERDICT, "children"),
    Input(ids.COMPARE_SHOWN, "data"),
    field_input("common"),
    Input(ids.WIDTH, "data"),
    prevent_initial_call=True,
)
def show_timeline(shown: Fields, choice: str, width: int) -> list[Any]:
    try:
        return list(_timeline(shown, choice, chart_width(width)))
    except Pending as pending:
        if not pending.share_done:  # each series' own changes need not wait
            pending.outputs = _drawn(_Asked(shown).timeline(None, chart_width(width)), None)
        raise


@job
def _timeline(fields: Fields, choice: str, width: int) -> list[Any]:
    asked = _Asked(fields)
    try:
        common = asked.common(choice)
    except InputError as error:
        return _drawn(asked.timeline(None, width), compare.no_common(error))
    return _drawn(
        asked.timeline(common, width),
        common and compare.common_parts(common, asked.several.collection),
    )


def _drawn(figure: Figure, words: Any) -> list[Any]:
    return [without_zoom(figure), {"height": figure["layout"]["height"]}, words]


def _address(controls: dict[str, Any], first: str, second: str | None = None) -> str:
    fields = as_fields(controls, ASKED)
    series = series_fields(fields, Leg.of(first), Leg.of(second) if second else None)
    kept = {name: fields[name] for name in ("start", "end")}
    return "./?" + as_query(series | kept | {"model": "auto"}, panels.DEFAULTS)


@callback(
    inputs=[Input(ids.COMPARE_GRID, "cellClicked"), field_states(ASKED)], prevent_initial_call=True
)
def open_series(cell: dict[str, Any], controls: dict[str, Any]) -> None:
    if cell["colId"] == "name":
        set_props(ids.GO_TO, {"data": _address(controls, cell["rowId"])})


@callback(
    output=Output(ids.COMPARE_CHOICE, "children"),
    inputs=[Input(ids.COMPARE_GRID, "selectedRows"), field_states(ASKED)],
    prevent_initial_call=True,
)
def open_spread(rows: list[dict[str, Any]] | None, controls: dict[str, Any]) -> Any:
    if not rows:
        return compare.CHOOSE
    address = _address(controls, *(row["place"] for row in rows[:2]))
    if len(rows) > 1:
        set_props(ids.GO_TO, {"data": address})
    return [
        html.A(f"Analyse {rows[0]['name']}", href=address),
        ", or tick a second series for their spread.",
    ]


clientside_callback(
    "(address) => location.assign(address)", Input(ids.GO_TO, "data"), prevent_initial_call=True
)


@job
def _made(fields: Fields, kind: str, choice: str) -> Made:
    kind, asked = checks.one_of(kind, _KINDS, "An export", "kind"), _Asked(fields)
    collection, screening = asked.several.collection, asked.screening
    stem = safe_stem(collection.source or "")
    if kind == "python":
        return as_code(snippet.screen_script(asked.several.loading, screening.given))
    if kind == "saved":
        saved = asked.several.saved or SavedComparison("screen", collection, {})
        saved = saved._replace(
            collection=collection,
            given=asked.with_saved(saved.analysis),
            coupled=choice == "coupled",
        )
        return as_file(saved.as_bytes(), stem + SUFFIX)
    table = screening.table()
    if kind == "screen.csv":
        return as_file(
            spreadsheets.as_csv_file(comparing.screen_sheet(table)), f"{stem}-series.csv"
        )
    common = None
    with suppress(InputError):  # the page says why
        common = asked.common(choice)
    if kind == "common.csv":
        if common is None:
            raise InputError("There is no search for common changes to export.")
        return as_file(spreadsheets.as_csv_file(common.moved), f"{stem}-common.csv")
    if kind == "workbook":
        sheets = {
            "Series": comparing.screen_sheet(table),
            **({"Common changes": common.moved} if common else {}),
        }
        return as_file(spreadsheets.as_workbook(sheets), f"{stem}-tables.xlsx")
    title, figure = f"Changes in {collection.source}", asked.timeline(common, 720)
    if kind != "report":
        return as_image(slide(figure, title), stem, kind)
    lines = [". ".join(comparing.screen_verdict(table, screening.settings.level))]
    tables, notes = {"Series": comparing.screen_text(table)}, []
    if common:
        lines.append(comparing.common_verdict(common))
        tables["Common changes"], notes = (
            comparing.who_moved(common),
            comparing.common_notes(common),
        )
    return as_file(report.brief_html(title, lines, notes, figure, tables), f"{stem}-report.html")


EXPORTERS["Compare"] = lambda request: _made(request["fields"], request["kind"], request["common"])
