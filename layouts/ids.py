"""Every id that a callback or a script refers to."""

from typing import Any

LOCATION = "location"
PAGE = "page"
PAGE_SETUP = "page-setup"

SOURCE = "source"
PRESET = "preset"
UPLOAD = "upload"
PASTE = "paste"
UPLOADED = "uploaded"
H_SLIDER = "h-slider"
NOTICE = "notice"
LOG_HELP = "log-help"
FILE_NAME = "file-name"

VERDICT = "verdict"
NOISE = "noise"
SERIES_TITLE = "series-title"
SERIES_CHART = "series-chart"
REGIME_TABLE = "regime-table"
REGIME_NOTE = "regime-note"
BESIDE_OPTIMUM = "beside-optimum"
IC_CHART = "ic-chart"
POSITIONS_CHART = "positions-chart"
NULL_CHART = "null-chart"
STUDY_LINK = "study-link"
CODE_DIALOG = "code-dialog"
CODE = "code"

STUDY_RESULTS = "study-results"
STUDY_TITLE = "study-title"

LESSON_CHARTS = ("lesson-chart", "lesson-second-chart")
LESSON_READING = "lesson-reading"
LESSON_LINK = "lesson-link"


def field(name: Any) -> dict[str, Any]:
    """A control whose value is a field of the address."""
    return {"field": name}


def switch(name: Any) -> dict[str, Any]:
    """The same, for a control that is on or off."""
    return {"switch": name}


def cell(place: Any) -> dict[str, Any]:
    """One cell of a field that holds a table; `place` is "field/row/column"."""
    return {"cell": place}


def editor(name: Any) -> dict[str, Any]:
    return {"editor": name, "part": "table"}


def editor_rows(name: Any) -> dict[str, Any]:
    return {"editor": name, "part": "rows"}


def tab_content(tab: str) -> str:
    return f"tab-{tab}"
