"""Working the page as a user does: by labels and by what it says."""

import re
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
from playwright.sync_api import expect

# Requests, files on their way in, and Dash's own queues of callbacks.
_WATCH_WORK = """
    const send = window.fetch;
    const read = FileReader.prototype.readAsDataURL;
    let underWay = 0;
    window.fetch = (...request) => {
        underWay++;
        return send(...request).finally(() => underWay--);
    };
    FileReader.prototype.readAsDataURL = function (file) {
        underWay++;
        this.addEventListener('loadend', () => underWay--);
        read.call(this, file);
    };
    window.isAtWork = () => {
        const { stored, completed, ...queues } = window.store.getState().callbacks;
        return underWay || Object.values(queues).some((queue) => queue.length);
    };
"""


class Driver:
    def __init__(self, page, url, folder):
        self.page, self.url, self.folder, self.faults = page, url, folder, []
        page.on("console", lambda line: line.type == "error" and self.faults.append(line.text))
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("dialog", lambda dialog: self.faults.append(dialog.message))
        page.add_init_script(_WATCH_WORK)
        own = (url, "data:", "blob:", "file:")
        page.on("request", lambda sent: sent.url.startswith(own) or self.faults.append(sent.url))

    def open(self, path):
        self.page.goto(path if "://" in path else self.url + path)
        return self.settle()

    def settle(self):
        """Waits until nothing has been at work for a moment."""
        self.page.wait_for_selector("[data-state]", state="attached")
        self.page.evaluate(
            """() => new Promise((resolve, reject) => {
                const start = Date.now();
                let idle = 0;
                const timer = setInterval(() => {
                    const blank = [...document.querySelectorAll('.chart')].some(
                        (chart) => chart.offsetParent && !chart.querySelector('.main-svg'));
                    const working = isAtWork() || document.querySelector(
                        '[aria-busy=true], [data-dash-is-loading=true], .is-offline');
                    if (blank || working) idle = 0;
                    if (++idle > 5) resolve(clearInterval(timer));
                    if (Date.now() - start > 120000) reject(new Error('still busy'));
                }, 25);
            })"""
        )
        return self

    def control(self, label):
        return self._unfolded(self.page.get_by_label(label, exact=True))

    def _unfolded(self, found):
        """The first that is visible, after opening the fold that hides it."""
        if not found.locator("visible=true").count():
            found.evaluate_all("all => all[0]?.closest('details')?.setAttribute('open', '')")
        return found.locator("visible=true").first

    def type(self, label, text):
        self.control(label).fill(str(text))
        return self.settle()

    def choose(self, label, option):
        self.control(label).click()
        self.page.get_by_role("option", name=option).first.click()
        return self.settle()

    def click(self, text, settle=True):
        self._unfolded(self.page.get_by_text(text, exact=isinstance(text, str))).click()
        return self.settle() if settle else self

    def switch(self, label):
        self.page.get_by_role("switch", name=label).click()
        return self.settle()

    def tab(self, name):
        if not self.page.get_by_role("tab", name=name).is_visible():
            self.click("Details")
        self.page.get_by_role("tab", name=name).click()
        return self.settle()

    def upload(self, content, name="prices.csv", control="#upload", settle=True):
        if isinstance(content, pd.Series | pd.DataFrame):
            content = content.to_csv().encode()
        file = (
            {"name": name, "mimeType": "text/csv", "buffer": content}
            if isinstance(content, bytes)
            else content
        )
        self.page.locator(f"{control} input").set_input_files(file)
        return self.settle() if settle else self

    def tick(self, series):
        self.page.get_by_role("row").filter(has_text=series).get_by_role("checkbox").click()
        return self

    def export(self, item):
        self.page.get_by_role("button", name="Export").click()
        return self.download(self.menu_item(item))

    def menu_item(self, name):
        more, item = (self.page.get_by_role("menuitem", name=each) for each in ("More", name))
        expect(more).to_be_visible()
        if not item.count():
            more.click()
        return item

    def download(self, control):
        with self.page.expect_download() as started:
            control.click()
        name = started.value.suggested_filename
        assert re.fullmatch(r"\w[\w.-]*", name)
        started.value.save_as(self.folder / name)
        return self.folder / name

    def shows(self, text):
        expect(self.page.get_by_text(text).locator("visible=true").first).to_be_visible()
        return self

    def table(self, label):
        rows = (
            self.page.locator("main")
            .get_by_role("group", name=label, exact=True)
            .locator("tbody tr")
        )
        return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(c => c.textContent))")

    def plot(self, chart="series-chart"):
        return self.page.locator(f"#{chart} .js-plotly-plot").evaluate(
            "({data, layout}) => ({data, layout})"
        )

    @property
    def labels(self):
        """Above the series' chart, from left to right."""
        return [label["text"] for label in self.plot()["layout"]["annotations"]]

    @property
    def true_changes(self):
        shapes = self.plot()["layout"]["shapes"]
        return [shape["x0"] for shape in shapes if shape.get("name") == "True change"]

    @property
    def happened(self):
        return self.page.locator("#happened li:visible button").evaluate_all(
            "rows => rows.map(row => [...row.children].map(cell => cell.textContent))"
        )

    def trace(self, name, chart="series-chart"):
        return next(trace for trace in self.plot(chart)["data"] if trace.get("name") == name)

    def drag(self, locator, start, end):
        """From one share of an element's width to another."""
        locator.scroll_into_view_if_needed()
        box = locator.bounding_box()
        y = box["y"] + box["height"] / 2
        self.page.mouse.move(box["x"] + start * box["width"], y)
        self.page.mouse.down()
        self.page.mouse.move(box["x"] + end * box["width"], y, steps=8)
        self.page.mouse.up()
        return self.settle()

    @property
    def grid(self):
        rows = self.page.locator("#compare-grid [role=row]:has([role=gridcell])").evaluate_all(
            """rows => rows.map(row => [
                +row.ariaRowIndex,
                [...row.querySelectorAll('[role=gridcell]')].map(cell => cell.innerText),
            ])"""
        )
        return [cells for _, cells in sorted(rows)]

    @property
    def verdict(self):
        return self.page.get_by_role("heading", level=1).locator("visible=true").inner_text()

    @property
    def changes(self):
        """Where the regime table says that each later regime starts."""
        return [row[1] for row in self.table("Regimes")[1:]]

    @property
    def fields(self):
        return dict(parse_qsl(urlsplit(self.page.url).query))
