"""A result's first screen: the verdict, what holds up, and the regime table."""

import math
import textwrap
from typing import Any

from dash import html

from gou_core.changes.result import Result
from gou_core.changes.survey import Survey
from gou_core.changes.words import tables, wording
from gou_core.changes.words.caveats import caveats
from gou_core.changes.words.choices import choices as reasons_for
from gou_core.changes.words.tables import DETAILS, MOST_ROWS
from gou_core.changes.words.verdict import also_seen, second_line
from gou_core.data.labels import YEAR, label_text
from gou_core.data.spread import BY_REGIME, FITTED
from gou_core.formats.links import as_query
from gou_core.formats.links.analysis import SOURCE_DEFAULTS, fields_taken_by, settings_fields
from gou_core.io import Reading
from gou_core.phrases import counted
from gou_core.present.caveat import Caveat
from gou_core.present.formatting import duration, fixed, number
from gou_core.settings.analysis import PAPER, Settings, taken_by
from gou_core.settings.declaration import Taker, declared
from gou_core.settings.text import Fields
from layouts import monitor, parts
from layouts.analyse.happened import zoom_to
from layouts.parts import Component, caveat, setter, with_whole_dates

_SHORTEST_MONITORED = 60
_LINE = 110  # characters of a doubt that fit beside its link


def verdict(result: Result, survey: Survey | None) -> list[Component]:
    """The first two lines: what this fit finds, and what holds up or why that cannot be said."""
    stressed, rest = wording.first_line(result)
    first = html.H1([html.Strong(f"{stressed} "), *with_whole_dates(rest)])
    if not survey:
        return [first]
    other = also_seen(survey)
    see = other and parts.button("See it", None, "link", **zoom_to(result, survey, other))
    kind = "second finding sure" if survey.holding else "second finding"
    return [
        first,
        html.P([*with_whole_dates(second_line(result, survey)), " ", see], className=kind),
    ]


def _notes_on(result: Result, fields: Fields) -> list[Component]:
    def has_control(note: Caveat) -> bool:
        """The automatic model has few controls for a remedy to set."""
        return fields["model"] != "auto" or note.remedy.keys() <= set(taken_by(Taker.SURVEY))

    return [parts.with_remedy(e) if has_control(e) else caveat(e.text) for e in caveats(result)]


def after_the_third_line(
    result: Result, reading: Reading | None, fields: Fields
) -> list[Component]:
    """A link to Monitor and a count of notes. Only a doubt about the reading adds a line."""
    gravest = [
        textwrap.shorten(text, _LINE, placeholder=" …")
        for text in (reading.doubts if reading else [])[:1]
    ]
    notes = [
        caveat(text) for text in (reading.warnings if reading else ()) if text not in gravest
    ] + _notes_on(result, fields)
    see = setter("See the Data tab", {"tab": "data"}, data_focus=".tabs")
    return [
        _way_to_monitor(result, fields),
        parts.fold(counted(len(notes), "note"), *notes) if notes else None,
        *(caveat(text, " ", see) for text in gravest),
    ]


def _way_to_monitor(result: Result, fields: Fields) -> Component:
    """A link to Monitor, with the present regime as the history if that is long enough."""
    kept = {
        name: fields[name]
        for name in [*SOURCE_DEFAULTS, *fields_taken_by(Taker.SURVEY | Taker.MONITOR)]
    }
    if result.settings.hedge == BY_REGIME:  # a monitor needs one ratio
        present = result.estimates[-1].hedge
        kept["hedge"] = FITTED if math.isnan(present) else f"{present:.6g}"
    if result.legs and result.settings.log:
        kept["log"] = "yes"
    if result.n_changes and result.segments[-1].length >= _SHORTEST_MONITORED:
        kept["start"] = label_text(result.change_dates[-1])
    return html.A("Monitor it", href=f"monitor?{as_query(kept, monitor.DEFAULTS)}")


def choices(result: Result, fields: Fields) -> list[Component]:
    """What the automatic model chose, and a way to take that over."""
    if not result.settings.is_automatic:
        return []
    own = settings_fields(result.settings.changed(seasons="auto", kinds=None, model=PAPER))
    own["adjusted"] = ""
    reasons = html.Ul([html.Li(reason) for reason in reasons_for(result).values()])
    names = [name for name in fields["adjusted"].split(",") if name in declared(Settings)]
    given = [
        f"{declared(Settings)[name].label}: {result.settings.as_dict()[name]}" for name in names
    ]
    back = setter("Let it choose", {"adjusted": ""})
    adjusted = html.P([f"Set by you. {'; '.join(given)}. ", back]) if given else None
    return [adjusted, reasons, setter("Adjust these settings", own, "")]


def regimes(result: Result, value: str) -> tuple[dict[str, Any], list[Component]]:
    """The regime table's data, and what stands below it."""
    table = tables.regimes(
        result, "sse" if value == "lsse" else "log_likelihood", MOST_ROWS, folded=True
    )
    total = (
        f"SSE {number(result.sse, 5)}"
        if value == "lsse"
        else f"logℓ {fixed(result.log_likelihood)}"
    )
    details = parts.fold(
        "Steps, variances and fit",
        parts.hint(f"{table.note} Click a row to zoom to it."),
        parts.table("More on the regimes", table.only(["Regime", *DETAILS]), "coloured"),
        parts.hint(
            f"In all, {total} and IC {fixed(result.ic)}, with σ {number(result.sigma)}. "
            f"{tables.on_exact(result, MOST_ROWS)}".rstrip()
        ),
    )
    doubt = (
        " ? marks reversion that is not proven."
        if any(" ?" in c for r in table.rows for c in r)
        else ""
    )
    below = [
        parts.hint(f"Each is pulled toward its mean at speed α, against noise σ.{doubt}"),
        details,
    ]
    if result.optimum is not result:
        comparison = wording.comparison(result)
        below += [
            html.H3("Beside the optimum"),
            comparison
            and html.P([comparison, " ", setter("Show the optimum", {"changes": "auto"})]),
            parts.table("Your fit beside the optimum", tables.beside_optimum(result), "wrapping"),
        ]
    return parts.table_data(table.only(set(table.header) - set(DETAILS))), below


def unchecked(seconds: float) -> Component:
    wait = duration(seconds / YEAR.total_seconds())
    text = f"Which of these hold up? On a series this long, finding out takes about {wait}. "
    return html.P([text, setter("Run the test", {"test": "yes"})], className="finding")
