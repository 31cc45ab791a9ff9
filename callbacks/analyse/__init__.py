"""The Analyse page. `fit` follows the controls, and the other panels follow the fit it shows."""

from callbacks.analyse import curve, export, fit, opinion, tabs, your_dates, zoom  # noqa: F401
