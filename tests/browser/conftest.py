import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.harness import chromium
from benchmarks.harness.processes import Web
from tests.browser.driver import Driver

WTI = "/?v=1&example=wti&log=yes&min_length=126&start=1993-03-18&end=2015-09-25"

expect.set_options(timeout=20_000)


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        if not chromium.find(playwright):
            pytest.skip("no Chromium was found; `make test` installs one")
        yield chromium.launch(playwright)


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    with Web(tmp_path_factory.mktemp("server")) as web:
        yield web
        assert "raised at" not in web.log.read_text()


@pytest.fixture
def visit(browser, server, tmp_path):
    """Opens a page. None may log an error or reach for another host."""
    drivers = []

    def open_page(path=WTI, url=server.url, width=1280, height=720, scheme="light"):
        context = browser.new_context(
            viewport={"width": width, "height": height},
            color_scheme=scheme,
            reduced_motion="reduce",
            timezone_id="Pacific/Auckland",
            permissions=["clipboard-read", "clipboard-write"],
        )
        drivers.append(Driver(context.new_page(), url, tmp_path))
        return drivers[-1].open(path)

    yield open_page
    for driver in drivers:
        driver.page.context.close()
    assert [fault for driver in drivers for fault in driver.faults] == []
