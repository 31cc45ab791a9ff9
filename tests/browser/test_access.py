import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from layouts.analyse.tabs import TABS
from tests.samples import prices

pytestmark = pytest.mark.slow


def assert_sound(app):
    """Nothing serious for axe-core, and nothing wider than the screen."""
    found = Axe().run(app.page).response["violations"]
    serious = [v for v in found if v["impact"] in ("serious", "critical")]
    assert [(v["id"], [node["html"][:200] for node in v["nodes"]]) for v in serious] == []
    assert app.page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize(("width", "scheme"), [(390, "dark"), (1280, "light"), (1920, "dark")])
def test_every_page_and_state_is_sound(visit, width, scheme):
    app = visit(width=width, scheme=scheme)
    app.upload(prices("A very long name " * 12), "long-" * 30 + ".csv")
    for title in (tab.title for tab in TABS.values()):
        assert_sound(app.tab(title))
    if width == 390:
        app.click("Data and settings")
    assert_sound(
        app.click("More settings").choose("Basis", "Your own").type("Shortest regime h", 9999)
    )
    assert_sound(app.click("Simulate").click("Given m"))
    assert_sound(app.click("Automatic"))
    app.click("Export").click("More")
    assert_sound(app)
    assert_sound(app.click("Show as Python"))
    assert_sound(app.open("/?example=peg&your_dates=2021-04-21 " + "name" * 40 + "%0Anone"))
    for path in ("/monitor", "/compare", "/study", "/learn", "/learn?lesson=noise"):
        assert_sound(app.open(path))


def test_the_keyboard_alone_is_enough(visit):
    app = visit()
    keyboard = app.page.keyboard

    def tab_to(control):
        for _ in range(80):
            keyboard.press("Tab")
            if control.evaluate("node => node === document.activeElement"):
                return
        pytest.fail("the control cannot be reached")

    def press(*keys):
        for key in keys:
            keyboard.press(key, delay=150)
        app.settle()

    tab_to(app.control("Example"))
    press("ArrowDown", "ArrowDown", "ArrowDown", "ArrowDown", "ArrowDown", "Enter")
    assert app.fields["example"] == "brent"
    tab_to(app.page.get_by_role("slider"))
    press("ArrowLeft")
    assert app.fields["min_length"] == "5"
    tab_to(app.page.get_by_role("button", name="Export"))
    press("Enter")
    with app.page.expect_download():
        press("Enter")
    tab_to(app.page.locator("#regime-table tbody tr").nth(1))
    press("Enter")
    expect(app.page.get_by_text("Show all")).to_be_visible()
    tab_to(app.page.get_by_role("button", name="Details"))
    press("Enter")
    tab_to(app.page.get_by_role("tab", name="Change points"))
    press("ArrowRight", "ArrowRight")
    app.shows("Correct α for its bias")


def test_the_theme_follows_the_system_and_the_switch(visit):
    app = visit(scheme="dark")
    line = app.page.locator('#series-chart .js-line[style*="rgb(31, 42, 60)"]')
    expect(line).to_have_css("stroke", "rgb(227, 232, 239)")
    app.control("Switch between light and dark").click()
    expect(line).to_have_css("stroke", "rgb(31, 42, 60)")
