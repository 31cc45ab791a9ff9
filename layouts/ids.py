"""Every id that a callback or a script refers to."""

from typing import Any

LOCATION = "location"
PAGE = "page"
PAGE_SETUP = "page-setup"
VISIT = "visit"  # a random name for this open page
REVISITED = "revisited"  # the fields that Back or Forward changes
WIDTH = "width"  # of the page's main chart, in pixels
SIDEBAR_TOGGLE = "sidebar-toggle"
DOWNLOAD = "download"

EXAMPLE = "example"
NOTICE = "notice"
LAST_USED = "last-used"  # by source, its fields as the user left them
UPLOAD = "upload"
PASTE = "paste"
SENDING = "sending"
ADD_FILE = "add-file"
SPREAD_SETTINGS = "spread-settings"
UPLOADED = "uploaded"
NEWER_COPY = "newer-copy"
NEWS_LINE = "news-line"
UPLOAD_NOTE = "upload-note"
FILE_NAME = "file-name"
DELETE_UPLOAD = "delete-upload"
OWN_FILES = "own-files"  # the tokens of all that this browser has uploaded
OTHER_FILES = "other-files"
SAVED_REGRESSORS = "saved-regressors"
H_SLIDER = "h-slider"
LOG_HELP = "log-help"

SHOWN = "shown"  # the fields of the fit on the page
SHOWN_DETAILS = "shown-details"
VERDICT = "verdict"
SURVEY_FIELDS = "survey-fields"  # those of the survey that the fit on the page needs
SURVEY = "survey"
SURVEY_WAITS = "survey-waits"
NOW = "now"
NEXT = "next"
NOTES = "notes"
CHOICES = "choices"
SERIES_TITLE = "series-title"
SERIES_CHART = "series-chart"
ZOOM = "zoom"
ZOOM_TOOLS = "zoom-tools"
RESET_ZOOM = "reset-zoom"
USE_ZOOM = "use-zoom"
CHOSEN_SPAN = "chosen-span"
FIRST_ROWS = "first-rows"
HAPPENED = "happened"
YOUR_DATES = "your-dates"
CHOSEN_REGIME = "chosen-regime"
REGIME_TABLE = "regime-table"
REGIME_NOTE = "regime-note"
IC_CHART = "ic-chart"
CURVE_FOLD, CURVE_FIELDS = "curve-fold", "curve-fields"
POSITIONS_CHART = "positions-chart"
DATES_FIELDS = "dates-fields"  # those on which the tests of the user's dates depend
OUTLOOK_FIELDS = "outlook-fields"
WHAT_NEXT = "what-next"
FAN_CHART = "fan-chart"
OUTLOOK_WORDS = "outlook-words"
OUTLOOK_BASIS = "outlook-basis"
RECORD_LINE = "record-line"
RECORD = "record"
DETAILS = "details"
DETAILED = "detailed"  # the fields of the fit on the page, while a tab of it is open
BREAKS = "breaks"
STUDY_LINK = "study-link"
EXPORT_REQUEST = "export-request"
EXPORT_MORE = "export-more"
EXPORT_REST = "export-rest"
EXPORT_OTHERS = "export-others"
EXPORT_IMAGE = "export-image"
CODE_DIALOG = "code-dialog"
CODE = "code"

MONITOR_SHOWN = "monitor-shown"
MONITOR_VERDICT = "monitor-verdict"
MONITOR_TITLE = "monitor-title"
MONITOR_CHART = "monitor-chart"
REPLAY_BUTTON = "replay-button"
REPLAY_STEP = "replay-step"
REPLAY_STATE = "replay-state"

COMPARE_SHOWN = "compare-shown"
COMPARE_VERDICT = "compare-verdict"
COMPARE_GRID = "compare-grid"
COMPARE_CHOICE = "compare-choice"
GO_TO = "go-to"
COMMON_VERDICT = "common-verdict"
TIMELINE_CHART = "timeline-chart"

STUDY_STARTED = "study-started"
ADDRESSED = "addressed"  # fields for the address, where those are not the controls' own
STUDY_FINISHED = "study-finished"
STUDY_OUTDATED = "study-outdated"
STUDY_EXPORT_REQUEST = "study-export-request"
STUDY_RESULTS = "study-results"
STUDY_TOOLS = "study-tools"
STUDY_TITLE = "study-title"

LESSON_CHARTS = ("lesson-chart", "lesson-second-chart")
LESSON_READING = "lesson-reading"
LESSON_LINKS = "lesson-link"

Id = dict[str, Any]


def field(name: Any) -> Id:
    """The control that holds a field of the address."""
    return {"field": name}


def field_error(name: Any) -> Id:
    return {"error": name}


def shown_if(name: Any, values: Any, key: Any) -> Id:
    return {"field": name, "is": values, "key": key}


def setter(fields_as_json: Any, key: Any) -> Id:
    return {"sets": fields_as_json, "key": key}


def named(kind: str, name: Any) -> Id:
    """One of several controls that share a callback."""
    return {kind: name}


def in_editor(editor: str, part: str, place: Any = "") -> Id:
    return {"editor": editor, "part": part, "place": place}


def tab_content(tab: str) -> str:
    return f"tab-{tab}"


def panel_status(panel: Any) -> dict[str, Any]:
    return {"panel": panel, "part": "status"}


def panel_result(panel: Any, kind: Any) -> dict[str, Any]:
    return {"panel": panel, "result": kind}
