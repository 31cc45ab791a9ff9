"""The exports of the Monitor page."""

from functools import partial

import pandas as pd

from callbacks.export import Export, View, offer
from callbacks.monitor.selection import WatchSelection
from gou_core.changes.figures.slides import slide
from gou_core.exports import report
from gou_core.formats.files import safe_stem
from gou_core.monitoring import words
from gou_core.monitoring.figures import monitor_figure
from gou_core.monitoring.snippet import monitor_script
from gou_core.monitoring.watch import Watch
from gou_core.settings.text import Fields
from layouts.monitor import EXPORTS


def _whole(fields: Fields) -> WatchSelection:
    """A picture shows the replay's moment. Everything else has all the values."""
    return WatchSelection({**fields, "replay": "0"})


def _stem(selection: WatchSelection) -> str:
    return f"{safe_stem(selection.source.dataset.source or '')}-monitor"


def _title(watch: Watch) -> str:
    return f"Has {watch.history.result.name} changed?"


def _evidence(watch: Watch) -> pd.DataFrame:
    return watch.trace.rename_axis("date").reset_index()


def _script(fields: Fields, _view: View) -> Export:
    selection = _whole(fields)
    asked = {"horizon": selection.asked.horizon, "last_regime": selection.asked.last_regime}
    loading, given = selection.source.loading, asked | selection.overrides
    return f"{_stem(selection)}.py", monitor_script(loading, selection.split, given)


def _trace(fields: Fields, _view: View) -> Export:
    selection = _whole(fields)
    return f"{_stem(selection)}.csv", _evidence(selection.watch())


def _workbook(fields: Fields, _view: View) -> Export:
    selection = _whole(fields)
    watch = selection.watch()
    about = [("State", watch.state), ("Verdict", str(words.verdict(watch)))]
    about += [("Also", line) for line in words.also_seen(watch)]
    about += [("Note", note.text) for note in words.advice(watch)]
    sheets = {"Evidence": _evidence(watch), "About": pd.DataFrame(about, columns=["item", "value"])}
    return f"{_stem(selection)}.xlsx", sheets


def _picture(suffix: str, fields: Fields, _view: View) -> Export:
    selection = WatchSelection(fields)
    watch = selection.watch()
    title = f"{_title(watch)} {words.verdict(watch).headline}"
    figure = monitor_figure(watch, selection.split.new.index)
    return f"{_stem(selection)}.{suffix}", slide(figure, title)


def _report(fields: Fields, _view: View) -> Export:
    selection = _whole(fields)
    watch = selection.watch()
    verdict, figure = words.verdict(watch), monitor_figure(watch, selection.split.new.index)
    lines = [str(verdict), *words.also_seen(watch), words.promise(watch), words.model_line(watch)]
    notes = [note.text for note in words.advice(watch)]
    return f"{_stem(selection)}.html", report.brief_html(_title(watch), lines, notes, figure, {})


offer(
    "Monitor",
    EXPORTS,
    {
        "report": _report,
        "python": _script,
        "monitor.png": partial(_picture, "png"),
        "monitor.svg": partial(_picture, "svg"),
        "trace.csv": _trace,
        "workbook": _workbook,
    },
)
