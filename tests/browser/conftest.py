import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.harness import chromium
from benchmarks.harness.processes import Web
from tests.browser.driver import Driver

WTI = "/?v=2&example=wti&log=yes&min_length=126&start=1993-03-18&end=2015-09-25"

expect.set_options(timeout=20_000)


@pytest.fixture(scope="package")
def context(tmp_path_factory):
    """One profile for all tests, so that scripts are fetched and compiled once."""
    with sync_playwright() as playwright:
        if not chromium.find(playwright):
            pytest.skip("no Chromium was found; `make test` installs one")
        yield chromium.launch_with_profile(
            playwright,
            tmp_path_factory.mktemp("profile"),
            reduced_motion="reduce",
            timezone_id="Pacific/Auckland",
            permissions=["clipboard-read", "clipboard-write"],
        )


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    with Web(tmp_path_factory.mktemp("server")) as web:
        yield web
        assert "raised at" not in web.log.read_text()


@pytest.fixture
def visit(context, server, tmp_path):
    """Opens a page. None may log an error or reach for another host."""
    drivers = []

    def open_page(path=WTI, url=server.url, width=1280, height=720, scheme="light"):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": height})
        page.emulate_media(color_scheme=scheme)
        page.add_init_script("if (location.host) localStorage.clear()")
        drivers.append(Driver(page, url, tmp_path))
        return drivers[-1].open(path)

    yield open_page
    for driver in drivers:
        driver.page.close()
    context.set_offline(False)
    assert [fault for driver in drivers for fault in driver.faults] == []
