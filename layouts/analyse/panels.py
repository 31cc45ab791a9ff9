"""The panels of the Analyse page, and the fields of its address."""

from gou_core.formats.links import VERSION
from gou_core.formats.links import analysis as link
from gou_core.settings.declaration import Taker
from layouts.panel import Panel

FIT = Panel("fit", "Searching")
CURVE = Panel("curve", "Trying every number of changes")
OPINION = Panel("opinion", "Which of these hold up? Simulating")
OUTLOOK = Panel("outlook", "Simulating")
RECORD = Panel("record", "Trying it at past dates")
TAB = Panel("tab")
BREAKS = Panel("breaks", "Simulating the F tests")
DATES = Panel("dates", "Testing your dates")
ROWS = Panel("rows", "Reading the file")
DATA = Panel("data", "Reading the file")

# `adjusted` lists further settings that the automatic model takes from the controls.
ANALYSIS = {"v": VERSION, "model": "paper", "adjusted": "", "your_dates": ""} | link.DEFAULTS
# All that the automatic model depends on.
AUTOMATIC = [
    *link.SOURCE_DEFAULTS,
    *link.REGRESSOR_DEFAULTS,
    *link.fields_taken_by(Taker.OPINION),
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
    "until": "",
    "reach": "",
}
DEFAULTS = ANALYSIS | VIEWS
