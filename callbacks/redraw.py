"""Sending a browser only those traces of a figure that it does not have."""

import hashlib
import pickle
from difflib import SequenceMatcher

from dash import Patch

from gou_core.present.theme import Figure


def redrawn(figure: Figure, drawn: list[str] | None) -> tuple[Figure | Patch, list[str]]:
    """What turns the chart whose traces have the marks `drawn` into `figure`; and its marks."""
    traces = figure["data"]
    marks = [hashlib.sha256(pickle.dumps(trace)).hexdigest()[:16] for trace in traces]
    if not drawn or set(drawn).isdisjoint(marks):
        return figure, marks
    patch = Patch()
    edits = SequenceMatcher(a=drawn, b=marks, autojunk=False).get_opcodes()
    for kind, old_first, old_end, first, end in reversed(edits):  # so that earlier places stay
        if kind != "equal":
            for _ in range(old_first, old_end):
                del patch["data"][old_first]
            for place, trace in enumerate(traces[first:end], old_first):
                patch["data"].insert(place, trace)
    patch["layout"] = figure["layout"]
    return patch, marks
