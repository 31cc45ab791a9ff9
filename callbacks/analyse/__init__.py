"""The Analyse page. `fit` follows the controls, and the other panels follow the fit it shows."""

from callbacks.analyse import (  # noqa: F401
    curve,
    export,
    fit,
    survey,
    tabs,
    what_next,
    your_dates,
    zoom,
)
