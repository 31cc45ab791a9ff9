"""Takes the pictures of the README and the tutorial, by following the tutorial."""

import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.harness import chromium
from benchmarks.harness.processes import Web
from gou_core.data.examples import example_table

_DOCS = Path(__file__).parents[1]


def _take(page: Page, name: str, showing: str) -> None:
    page.get_by_text(showing).first.wait_for(timeout=120_000)
    page.mouse.move(0, 0)
    page.wait_for_timeout(3000)
    page.screenshot(path=_DOCS / f"{name}.png")


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as scratch,
        Web(Path(scratch)) as web,
        sync_playwright() as playwright,
    ):
        example_table("spread")[:-3].to_csv(file := Path(scratch, "oil.csv"))
        example_table("spread").to_csv(newer := Path(scratch, "oil-new.csv"))
        page = chromium.launch(playwright).new_page(viewport={"width": 1280, "height": 720})
        page.goto(web.url)
        _take(page, "screenshot", "What happened")
        page.goto(f"{web.url}/?example=peg&min_length=63&log=no")
        _take(page, "tutorial-jump", "jump down")
        page.goto(f"{web.url}/?example=calm&min_length=52&log=no")
        _take(page, "tutorial-volatility", "volatility down")

        page.goto(f"{web.url}/compare")
        page.get_by_text("common change among").wait_for(timeout=120_000)
        page.set_input_files("#upload input", file)
        _take(page, "tutorial-compare", "among 2 series")
        for name in ("Brent", "WTI"):
            page.get_by_role("row").filter(has_text=name).get_by_role("checkbox").click()
        _take(page, "tutorial-spread", "What happened")
        page.get_by_text("Your dates", exact=True).click()
        page.get_by_label("Your dates").fill("2015-12 Export ban lifted")
        page.get_by_text("No change shows").wait_for(timeout=120_000)
        page.get_by_role("link", name="Monitor", exact=True).click()
        page.get_by_text("Quiet").wait_for()
        for label, text in {"From": "2000", "To": "2012", "Watch since": "2010"}.items():
            page.get_by_label(label, exact=True).fill(text)
        _take(page, "tutorial-monitor", "Alarm at")
        for label, text in {"From": "", "To": "", "Watch since": "2019"}.items():
            page.get_by_label(label, exact=True).fill(text)
        page.get_by_text("Quiet").wait_for()
        page.set_input_files("#upload input", newer)
        _take(page, "tutorial-newer", "3 rows")


if __name__ == "__main__":
    main()
