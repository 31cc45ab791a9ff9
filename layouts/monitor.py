"""The Monitor page."""

from dash import dcc, html

from gou_core.formats.links import VERSION
from gou_core.formats.links import analysis as link
from gou_core.io import Reading
from gou_core.monitoring import words
from gou_core.monitoring.watch import Watch
from gou_core.phrases import counted
from gou_core.settings.declaration import Taker, declared
from gou_core.settings.monitoring import Monitoring
from gou_core.settings.text import Fields
from layouts import ids, parts
from layouts.controls import Form
from layouts.exports import EXPORT, export_parts, export_tools
from layouts.panel import Panel
from layouts.parts import (
    Component,
    button,
    card,
    caveat,
    chart,
    fold,
    folded,
    hint,
    with_whole_dates,
)
from layouts.shell import section, with_sidebar
from layouts.source import (
    data_section,
    range_section,
    simulation_section,
    spread_section,
    what_is_new,
    with_source,
)

MONITOR = Panel("monitor", "Learning what is usual")

SETTINGS = link.fields_taken_by(Taker.MONITOR) | {"seasons": "auto", "lags": "auto"}
ASKED = {"v": VERSION, **link.SOURCE_DEFAULTS, **SETTINGS, "since": "", "horizon": ""}
ASKED |= {"last_regime": "yes"}
VIEWS = {"replay": "0"}  # counts back from the last value
DEFAULTS = ASKED | VIEWS

_MOST_LINES = 3
_OPENING = {"example": "spread", "start": "2000", "since": "2009", "end": "2012"}
# The headlines' colours. That of an alarm holds its date.
_STATES = {words.QUIET: "quiet", words.NOT_YET: "outside", words.NOTHING_NEW: ""}
EXPORTS = {
    "": {
        "report": "Report (HTML)",
        "workbook": "Workbook (Excel)",
        "monitor.png": "Picture (PNG)",
        "python": "Show as Python",
    },
    "Chart and table": {"monitor.svg": "Monitor (SVG)", "trace.csv": "Evidence (CSV)"},
}


def monitor_page(query: Fields, upload_mb: float) -> Component:
    form = Form(DEFAULTS, with_source(query, _OPENING))
    waiting = parts.verdict_lines("Has it changed?", ids.MONITOR_VERDICT)
    replay = [
        button("Replay", ids.REPLAY_BUTTON, n_clicks=0),
        button("Step", ids.REPLAY_STEP, n_clicks=0),
        html.Div(form.slider("replay", "Time shown", -(10**7), 0, 1), className="grow"),
        dcc.Store(ids.REPLAY_STATE, data={"paused": True, "plays": 0, "steps": 0}),
    ]
    graph = chart(
        "The series in its predicted band, above the evidence of a change",
        chart_id=ids.MONITOR_CHART,
        displayModeBar=False,
    )
    return with_sidebar(
        "Data and settings",
        _sidebar(form, upload_mb),
        parts.floating(MONITOR.status(), EXPORT.status()),
        parts.verdict_card(MONITOR.result(waiting), what_is_new()),
        card(
            html.H2("Series", id=ids.MONITOR_TITLE),
            html.Div(replay, className="tools replay"),
            MONITOR.result(graph, kind="hero"),
            hint(
                "An alarm comes when the evidence on drift (where the series is pulled), on "
                "volatility (how much it moves) or on a jump that lasts crosses the threshold."
            ),
            tools=html.Div(export_tools(EXPORTS), className="tools"),
        ),
        export_parts(),
        dcc.Store(ids.MONITOR_SHOWN),
        form.closing("Monitor", VIEWS, ids.MONITOR_CHART),
    )


def _sidebar(form: Form, upload_mb: float) -> list[Component]:
    since, horizon, last_regime = declared(Monitoring).values()
    return [
        data_section(form, upload_mb),
        section(
            "Monitor",
            form.text("since", since.label, f"Type a date, or click on the chart. {since.help}"),
            form.switch("last_regime", last_regime.label, last_regime.help),
            form.count("horizon", horizon.label, horizon.help, str(horizon.default), 1),
            form.text("level", "Chance of a false alarm", "Within each horizon, such as 5%."),
        ),
        simulation_section(form),
        range_section(form),
        spread_section(form),
        fold("More settings", *form.remaining_settings(SETTINGS)),
    ]


def verdict(watch: Watch, reading: Reading | None, new_values: int) -> list[Component]:
    headline, sentence = words.verdict(watch)
    if watch.count < new_values:
        sentence += f" This is a replay, at {watch.count:,} of {new_values:,} values."
    notes = map(parts.with_remedy, words.advice(watch))
    seen = words.also_seen(watch)
    rest = seen[_MOST_LINES:]
    state = html.Strong(f"{headline}. ", className=_STATES.get(headline, "alarm"))
    return [
        html.H1([state, *with_whole_dates(sentence)]),
        *(html.P(with_whole_dates(line)) for line in seen[:_MOST_LINES]),
        *([fold(counted(len(rest), "more line"), *map(html.P, rest))] if rest else []),
        html.P(with_whole_dates(words.promise(watch)), className="read"),
        *([html.P(reading.summary, className="read")] if reading else []),
        *folded([*notes, *map(caveat, reading.warnings if reading else ())]),
    ]
