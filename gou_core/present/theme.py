"""The one look of every chart. The page's dark theme swaps these neutral colours in CSS."""

import html
from typing import Any

Figure = dict[str, Any]
Trace = dict[str, Any]

INK = "#1f2a3c"
MUTED = "#5f6b7c"
GRID = "#e6e9ee"
ACCENT = "#0072b2"
ALERT = "#d55e00"
# Okabe and Ito's palette, which colour-blind readers can tell apart.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")

FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif"

# Without showSendToCloud a button offers to upload the user's data.
CONFIG = {"displaylogo": False, "showSendToCloud": False, "responsive": True}

_AXIS = {
    "gridcolor": GRID,
    "linecolor": GRID,
    "zeroline": False,
    "automargin": True,
    "title": {"standoff": 8, "font": {"size": 12}},
}
_TEMPLATE = {
    "layout": {
        "font": {"family": FONT, "size": 12, "color": MUTED},
        "paper_bgcolor": "#ffffff",
        "plot_bgcolor": "#ffffff",
        "colorway": PALETTE,
        "xaxis": _AXIS
        | {"showgrid": False, "showline": True, "ticks": "outside", "tickcolor": GRID},
        "yaxis": _AXIS,
        "margin": {"l": 52, "r": 12, "t": 12, "b": 32},
        "showlegend": False,
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yanchor": "bottom",
            "bgcolor": "rgba(0,0,0,0)",
        },
        "hoverlabel": {
            "bgcolor": "#111827",
            "bordercolor": "#111827",
            "font": {"color": "#f9fafb"},
        },
        "hovermode": "closest",
        "modebar": {"bgcolor": "rgba(0,0,0,0)", "color": "#8793a4", "activecolor": ACCENT},
    }
}


def figure(traces: list[Trace], **layout: Any) -> Figure:
    return {"data": traces, "layout": {"template": _TEMPLATE, **layout}}


def as_plotly(drawn: Figure) -> Any:
    from plotly import graph_objects  # slow to import, and often not needed

    return graph_objects.Figure(drawn)


def axis(title: str, longest: int = 60, /, **options: Any) -> dict[str, Any]:
    return {"title": {"text": plain(title, longest)}, **options}


def plain(text: str, longest: int = 60) -> str:
    """Text that plotly will show as it is, and not as markup or TeX."""
    text = " ".join(text.split())
    if len(text) > longest:  # the end may name a spread's second leg, or a file
        text = f"{text[: longest - 1 - longest // 3]}…{text[-(longest // 3) :]}"
    return html.escape(text, quote=False).replace("$", "&#36;")


def regime_colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def line(
    x: Any, y: Any, colour: str = INK, width: float = 1.5, dash: str = "solid", **more: Any
) -> Trace:
    style = {"color": colour, "width": width, "dash": dash}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "line": style, **more}


def markers(
    x: Any, y: Any, colour: Any = ACCENT, size: float = 8, symbol: str = "circle", **more: Any
) -> Trace:
    style = {"color": colour, "size": size, "symbol": symbol}
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "marker": style, **more}


def bars(x: Any, y: Any, colour: str = ACCENT, **more: Any) -> Trace:
    return {"type": "bar", "x": x, "y": y, "marker": {"color": colour}, **more}


def area(x: list[Any], y: list[Any], colour: str, opacity: float, **more: Any) -> Trace:
    """Filled outlines; None separates one from the next."""
    fill = {"fill": "toself", "fillcolor": translucent(colour, opacity), "hoverinfo": "skip"}
    return line(x, y, colour, width=0, **fill, **more)


def vertical_rule(
    x: Any, colour: str = INK, dash: str = "solid", width: float = 1
) -> dict[str, Any]:
    style = {"color": colour, "width": width, "dash": dash}
    return {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": style}


def horizontal_rule(y: float, colour: str = MUTED, dash: str = "dot") -> dict[str, Any]:
    style = {"color": colour, "width": 1, "dash": dash}
    return {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y, "line": style}


def divider(height: float) -> dict[str, Any]:
    """Between two panels that share their horizontal axis."""
    return horizontal_rule(height, MUTED, "solid") | {"yref": "paper"}


def shaded(ends: list[Any], colour: str, opacity: float) -> dict[str, Any]:
    return {
        "type": "rect",
        "x0": ends[0],
        "x1": ends[1],
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "fillcolor": translucent(colour, opacity),
        "line": {"width": 0},
        "layer": "below",
    }


def note(text: str, x: Any, y: Any, colour: str = MUTED, **more: Any) -> dict[str, Any]:
    font = {"color": colour, "size": 11}
    return {"text": plain(text), "x": x, "y": y, "showarrow": False, "font": font, **more}
