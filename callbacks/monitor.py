"""The Monitor page: its verdict and chart, the replay, and its exports."""

from typing import Any

from dash import Input, Output, State, callback, no_update

from callbacks.export import EXPORTERS, Made, as_code, as_file, as_image
from callbacks.fields import field_inputs, set_fields
from callbacks.panel import panel_callback
from callbacks.runtime import limits
from callbacks.runtime.jobs import expect, job
from callbacks.runtime.services import services
from gou_core import checks
from gou_core.analyses.monitor import Split
from gou_core.analyses.monitor.watch import Watch
from gou_core.data.labels import label_text
from gou_core.errors import InputError
from gou_core.formats.files import safe_stem
from gou_core.formats.links.analysis import given_in
from gou_core.present import monitoring
from gou_core.present.export import report, snippet, spreadsheets
from gou_core.present.figures.monitor import monitor_figure
from gou_core.present.figures.slides import slide
from gou_core.settings.analysis import Settings
from gou_core.settings.monitoring import MODEL, Monitoring
from gou_core.settings.text import Fields, parse_number
from layouts import ids
from layouts.fields import as_fields
from layouts.monitor import DEFAULTS, MONITOR, verdict
from layouts.parts import without_zoom

_STEP_SECONDS = 4e-7  # of one replicate
_REPLAY_FRAMES = 60
_KINDS = ("report", "python", "monitor.png", "monitor.svg", "trace.csv", "workbook")


class _Asked:
    """The series, its split and the settings that the page's fields name."""

    def __init__(self, values: Fields) -> None:
        self.fields = fields = as_fields(values, DEFAULTS)
        self.source = services().sources.source(fields)
        changed = given_in({name: fields[name] for name in MODEL if fields[name] != DEFAULTS[name]})
        if self.source.dataset.against is None:
            changed.pop("hedge", None)
        scenario = self.source.scenario
        self.model = ({"log": False, "dt": scenario.dt} if scenario else {}) | changed
        self.settings = Settings.of(**self.model)
        limits.check_settings(services().config, self.settings)
        given = given_in(fields, Monitoring)
        asked = Monitoring(**given)
        self.split = Split.of(
            self.source.dataset, asked.since, self.settings.start, self.settings.end
        )
        self.horizon = (
            asked.horizon if "horizon" in given else max(asked.horizon, len(self.split.new))
        )

    def watch(self) -> Watch:
        """As it stood at the time of the replay."""
        count, cache = len(self.split.new), services().sources.cache(self.source, self.fields)
        back = -checks.finite_number(
            parse_number(self.fields["replay"], None), "The time", "replay"
        )
        replicates = max(self.settings.replicates, 2 / self.settings.level)
        expect((len(self.split.history.series) + self.horizon) * replicates * _STEP_SECONDS)
        return self.split.watched(self.model, self.horizon, cache, max(count - int(back), 0))


@panel_callback(
    MONITOR,
    Output(ids.MONITOR_CHART, "figure"),
    Output(ids.MONITOR_VERDICT, "children"),
    Output(ids.MONITOR_TITLE, "children"),
    Output(ids.field("since"), "placeholder"),
    Output(ids.field("replay"), "min"),
    Output(ids.MONITOR_SHOWN, "data"),
    field_inputs(DEFAULTS),
)
@job
def show_monitor(controls: dict[str, Any]) -> list[Any]:
    asked = _Asked(controls)
    watch, new, reading = asked.watch(), asked.split.new, asked.source.reading
    if not len(new):
        last = label_text(asked.split.history.series.index[-1])
        raise InputError(
            f"The series ends at {last}, so there is nothing to watch. Choose an earlier date.",
            "since",
        )
    return [
        without_zoom(monitor_figure(watch, new.index)),
        verdict(watch, reading, len(new)),
        f"{watch.history.result.name}, from {asked.source.dataset.source}",
        f"{label_text(new.index[0])} (automatic)",
        -len(new),
        asked.fields,
    ]


@callback(Input(ids.MONITOR_CHART, "clickData"), prevent_initial_call=True)
def choose_date(click: Any) -> None:
    set_fields({"since": str(click["points"][0]["x"])})


@callback(
    output=Output(ids.field("replay"), "value"),
    inputs=[field_inputs(["since", "start", "end"]), State(ids.MONITOR_SHOWN, "data")],
    prevent_initial_call=True,
)
def end_replay(dates: Fields, shown: Fields | None) -> Any:
    """It was one of other values."""
    if not shown or shown["replay"] == "0":
        return no_update
    return 0 if any(text != shown[name] for name, text in dates.items()) else no_update


@callback(
    Output(ids.REPLAY_STATE, "data"),
    Output(ids.REPLAY_BUTTON, "children"),
    Input(ids.REPLAY_BUTTON, "n_clicks"),
    Input(ids.REPLAY_STEP, "n_clicks"),
    Input(ids.MONITOR_SHOWN, "data"),
    State(ids.REPLAY_STATE, "data"),
    State(ids.field("replay"), "value"),
    State(ids.field("replay"), "min"),
    prevent_initial_call=True,
)
def replay(
    plays: int | None, steps: int | None, _shown: Any, last: dict[str, Any], at: float, first: int
) -> tuple[dict[str, Any], str]:
    """Each frame that is drawn asks for the next.

    Clicks are told by their count, since a frame can come with a click, or overtake it.
    """
    paused = last["paused"]
    if (steps or 0) > last.get("steps", 0):
        paused = True
        set_fields({"replay": at + 1 if at else first})
    elif (plays or 0) > last.get("plays", 0):
        paused = not paused
    elif not at:
        paused = True
    if not paused:
        set_fields({"replay": min(at - first // _REPLAY_FRAMES, 0) if at else first})
    state = {"paused": paused, "plays": plays or 0, "steps": steps or 0}
    return state, "Replay" if paused else "Pause"


@job
def _made(fields: Fields, kind: str) -> Made:
    kind = checks.one_of(kind, _KINDS, "An export", "kind")
    asked = _Asked(fields if kind.startswith("monitor") else {**fields, "replay": "0"})
    watch, source = asked.watch(), asked.source
    stem, title = (
        safe_stem(source.dataset.source or ""),
        f"Has {watch.history.result.name} changed?",
    )
    if kind == "python":
        model = {"horizon": asked.horizon, **asked.model}
        known, is_spread = len(asked.split.history.series), asked.split.against is not None
        return as_code(snippet.monitor_script(source.loading, known, model, is_spread))
    trace = watch.trace.rename_axis("date").reset_index()
    if kind == "trace.csv":
        return as_file(spreadsheets.as_csv_file(trace), f"{stem}-monitor.csv")
    if kind == "workbook":
        return as_file(spreadsheets.as_workbook({"Evidence": trace}), f"{stem}-monitor.xlsx")
    figure = monitor_figure(watch, asked.split.new.index)
    if kind != "report":
        return as_image(slide(figure, f"{title} {monitoring.verdict(watch)[0]}"), stem, kind)
    lines = [
        ". ".join(monitoring.verdict(watch)),
        monitoring.promise(watch),
        monitoring.model_line(watch),
    ]
    notes = [note.text for note in monitoring.advice(watch)]
    return as_file(report.brief_html(title, lines, notes, figure, {}), f"{stem}-monitor.html")


EXPORTERS["Monitor"] = lambda request: _made(request["fields"], request["kind"])
