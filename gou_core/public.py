"""The public names, which the package hands out."""

from gou_core._version import __version__
from gou_core.api import (
    detect,
    detect_auto,
    detect_common,
    fit_at,
    load,
    monitor,
    monte_carlo,
    outlook,
    screen,
)
from gou_core.comparing.result import Common
from gou_core.data.examples import load_example
from gou_core.errors import DataWarning, InputError, ModelWarning
from gou_core.fit import Fit
from gou_core.forecasting.result import Outlook
from gou_core.io import AmbiguityError, read_series, read_table
from gou_core.model.basis import Term, fourier
from gou_core.model.scenarios import Regime, Scenario, paper_case
from gou_core.model.simulation import simulate
from gou_core.monitoring.result import Monitor
from gou_core.studies.result import Study

__all__ = [
    "AmbiguityError",
    "Common",
    "DataWarning",
    "Fit",
    "InputError",
    "ModelWarning",
    "Monitor",
    "Outlook",
    "Regime",
    "Scenario",
    "Study",
    "Term",
    "__version__",
    "detect",
    "detect_auto",
    "detect_common",
    "fit_at",
    "fourier",
    "load",
    "load_example",
    "monitor",
    "monte_carlo",
    "outlook",
    "paper_case",
    "read_series",
    "read_table",
    "screen",
    "simulate",
]
