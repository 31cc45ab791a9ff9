"""The panels of the Analyse page, and the fields of its address."""

from gou_core.data.dataset import ASKED_OF_AN_OUTLOOK
from gou_core.formats.links import VERSION
from gou_core.formats.links import analysis as link
from gou_core.settings.declaration import Taker
from layouts.panel import Panel

FIT = Panel("fit", "Searching")
CURVE = Panel("curve", "Trying every number of changes", follows=True)
SURVEY = Panel("survey", "Which of these hold up? Simulating", follows=True)
OUTLOOK = Panel("outlook", "Simulating", follows=True)
RECORD = Panel("record", "Trying it at past dates", follows=True)
TAB = Panel("tab", follows=True)
BREAKS = Panel("breaks", "Simulating the F tests", follows=True)
DATES = Panel("dates", "Testing your dates", follows=True)
ROWS = Panel("rows", "Reading the file")
DATA = Panel("data", "Reading the file")

# `adjusted` lists further settings that the automatic model takes from the controls.
ANALYSIS = {"v": VERSION, "adjusted": "", "your_dates": ""} | link.DEFAULTS
# All that the automatic model depends on.
AUTOMATIC = [
    *link.SOURCE_DEFAULTS,
    *link.REGRESSOR_DEFAULTS,
    *link.fields_taken_by(Taker.SURVEY),
    *link.defaults_of(["log", "basis"]),
]
# And all that the outlook does.
OF_THE_SERIES = [
    *link.SOURCE_DEFAULTS,
    *link.REGRESSOR_DEFAULTS,
    *link.fields_taken_by(Taker.OUTLOOK),
]
# Fields that change only how a result is shown.
VIEWS = {
    "scale": "price",
    "legs": "no",
    "value": "mll",
    "others": "",
    "test": "auto",
    "tab": "",
    "profile": "1",
    "bias": "no",
    "shocks": "0",
    **dict.fromkeys(ASKED_OF_AN_OUTLOOK, ""),
}
DEFAULTS = ANALYSIS | VIEWS
