"""A change of h to the redrawn chart in Chromium, against a page that only redraws."""

import os
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

import waitress
from dash import Dash, Input, Output, dcc, html
from playwright.sync_api import Page, sync_playwright

from benchmarks.harness import chromium
from benchmarks.harness.processes import Process, Web, free_port
from benchmarks.measuring import brent, show, show_machine, time_text

_CHANGES = 30

# From the input event until the frame after plotly has drawn.
_TIME_A_CHANGE = """([input, chart, value]) => new Promise((resolve) => {
    const box = document.querySelector(input);
    const start = performance.now();
    document.querySelector(`${chart} .js-plotly-plot`).once("plotly_afterplot", () =>
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start))));
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(box, value);
    box.dispatchEvent(new Event("input", { bubbles: true }));
})"""


def serve_minimal_page(port: int) -> None:
    prices = brent()
    dates, values = prices.index.astype(str).tolist(), prices.to_numpy()
    app = Dash(__name__, include_assets_files=False, update_title=None)
    app.layout = html.Div([dcc.Input(id="h", value="63"), dcc.Graph(id="chart")])

    @app.callback(Output("chart", "figure"), Input("h", "value"))
    def redraw(h: str) -> Any:
        return {
            "data": [{"x": dates, "y": values.tolist(), "mode": "lines"}],
            "layout": {"title": {"text": h}},
        }

    server = waitress.create_server(app.server, host="127.0.0.1", port=port)
    print("Serving", flush=True)
    server.run()


def _wait_until_idle(page: Page) -> None:
    page.wait_for_timeout(400)
    page.locator("[aria-busy=true], [data-dash-is-loading=true]").first.wait_for(
        state="detached", timeout=120_000
    )
    page.wait_for_timeout(400)


def main() -> None:
    show_machine()
    port = free_port()
    with (
        tempfile.TemporaryDirectory() as scratch,
        Web(Path(scratch)) as web,
        Process(
            [sys.executable, "-m", "benchmarks.page", port],
            Path(scratch) / "minimal.log",
            "Serving",
            {name: value for name, value in os.environ.items() if name == "GOU_REFERENCE_DATA"},
        ),
        sync_playwright() as playwright,
    ):
        browser = chromium.launch(playwright)
        ours, minimal = browser.new_page(), browser.new_page()
        minimal.goto(f"http://127.0.0.1:{port}")
        ours.goto(web.url)
        ours.locator("#regime-table td").first.wait_for(timeout=120_000)
        content = brent().to_csv().encode()
        ours.set_input_files(
            "#upload input", {"name": "brent.csv", "mimeType": "text/csv", "buffer": content}
        )
        ours.get_by_role("heading", name="brent.csv").wait_for()

        targets = {minimal: ["#h", "#chart"], ours: ['input[id*="min_length"]', "#series-chart"]}
        seconds: dict[Page, list[float]] = {page: [] for page in targets}
        for change in range(_CHANGES):  # in turns, and never the same h twice, so no cache helps
            for page, target in targets.items():
                _wait_until_idle(ours)
                # The chart is redrawn only if it changes, so h alternates between two results.
                length = (40 if change % 2 else 150) + change
                seconds[page].append(page.evaluate(_TIME_A_CHANGE, [*target, str(length)]) / 1000)

    floor, full = (statistics.median(seconds[page]) for page in (minimal, ours))
    show(
        [f"Median of {_CHANGES} changes of h", "Time", "Ratio"],
        [
            ["Minimal Dash page", time_text(floor), "1×"],
            ["Analyse page", time_text(full), f"{full / floor:.2f}×"],
        ],
    )


if __name__ == "__main__":
    if sys.argv[1:]:
        serve_minimal_page(int(sys.argv[1]))
    else:
        main()
