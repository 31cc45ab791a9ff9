"""Every feature's wait, through the library, the command and the page, at three sizes.

`python -m benchmarks.waits 6000 page` takes only those sizes, ways or features. Each wait is on a
series of its own, so that no cache helps. The page is asked as its renderer would, with no browser.
"""

import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import gou_core as gou
from benchmarks.harness.processes import GOU, Web
from benchmarks.harness.visitor import Visitor
from benchmarks.honesty.series import driven, t3_noise
from benchmarks.measuring import show, show_machine, time_text, timed
from layouts import ids

SIZES = (100, 6_000, 500_000)
_SEEDS = count(2027)


class Feature(NamedTuple):
    library: Callable[[pd.DataFrame, Path], Any]  # of the table, and a folder that holds its file
    command: str
    page: str  # a panel and its fields, or an export


def _fit(table: pd.DataFrame) -> gou.Fit:
    return gou.detect(table["A"])


def _late(table: pd.DataFrame) -> str:
    return str(table.index[len(table) * 9 // 10].isoformat())


def _watched(table: pd.DataFrame) -> None:
    since = len(table) * 9 // 10
    gou.monitor(table["A"].iloc[:since], last_regime=True).update(table["A"].iloc[since:])


FEATURES = {
    "Read": Feature(lambda _, at: gou.read_series(at / "a.csv"), "inspect", "data tab=data"),
    "Fit": Feature(lambda t, _: _fit(t), "detect --json", "fit"),
    "Verdict": Feature(lambda t, _: _fit(t).summary(), "detect", "survey"),
    "Automatic": Feature(lambda t, _: gou.detect_auto(t["A"]), "detect --auto", "fit model=auto"),
    "IC curve": Feature(lambda t, _: _fit(t).criterion, "detect --max-changes 10 --json", "curve"),
    "Noise test": Feature(
        lambda t, _: _fit(t).significance(), "detect --penalty calibrated", "tab tab=noise"
    ),
    "F tests": Feature(
        lambda t, _: _fit(t).break_tests(), "detect --break-tests --json", "breaks tab=noise"
    ),
    "Intervals": Feature(
        lambda t, _: _fit(t).parameter_intervals(),
        "detect --intervals --json",
        "tab tab=parameters",
    ),
    "Diagnostics": Feature(
        lambda t, _: _fit(t).diagnostics(), "detect --diagnostics --json", "tab tab=diagnostics"
    ),
    "Would it hold?": Feature(
        lambda t, _: _fit(t).stability(), "detect --replay --json", "tab tab=sensitivity"
    ),
    "Your date": Feature(
        lambda t, _: _fit(t).test_at(_late(t)),
        "detect --test-at {late} --json",
        "dates your_dates={late}",
    ),
    "Outlook": Feature(lambda t, _: gou.outlook(t["A"]).ranges, "outlook", "outlook"),
    "Its record": Feature(lambda t, _: gou.outlook(t["A"]).record(), "outlook --record", "record"),
    "Monitor": Feature(lambda t, _: _watched(t), "monitor --since {late}", "monitor since={late}"),
    "Screen of 3": Feature(lambda t, _: gou.screen(t), "screen", "screen"),
    "Common to 3": Feature(
        lambda t, _: gou.detect_common(t, automatic=True),
        "detect --common --auto",
        "common common=yes",
    ),
    "Report": Feature(
        lambda t, at: _fit(t).save_report(at / "out"), "detect --json --report out", "export report"
    ),
    "Workbook": Feature(
        lambda t, at: _fit(t).save_workbook(at / "out"),
        "detect --json --workbook out",
        "export workbook",
    ),
    "Save": Feature(
        lambda t, at: _fit(t).save(at / "out"), "detect --json --save a.gou.json", "export saved"
    ),
    "Study of 20": Feature(
        lambda t, _: gou.monte_carlo("case1", 20, durations=[len(t) / 252]),
        "study --runs 20 --duration {years}",
        "study runs=20 durations={years}",
    ),
}


def new_table(n: int, columns: str = "A") -> pd.DataFrame:
    """Series with heavy tails, whose level moves twice. They are daily, or else by the minute."""
    random = np.random.default_rng(next(_SEEDS))
    level = np.repeat([0, 1, -0.3], np.diff([0, n // 3, 3 * n // 5, n - 1])) * 40 / n**0.5
    dates = pd.date_range("2001-01-01", periods=n, freq="B" if n < 50_000 else "min", name="Date")
    paths = {name: 80 + driven(t3_noise(random, n - 1) + level, 0.1) for name in columns}
    return pd.DataFrame(paths, dates).round(3)


def _on_the_page(visitor: Visitor, token: str, panel: str, *asked: str) -> None:
    if panel == "export":
        reply = visitor.export(asked[0], 900, upload=token)
    else:
        fields = dict(each.split("=") for each in asked) | {"upload": token, "example": ""}
        stores = dict.fromkeys([ids.SURVEY_FIELDS, ids.COMPARE_SHOWN], fields)
        reply = visitor.ask(panel, stores, 900, **fields)
    if reply.state != "ready":
        raise gou.InputError(reply.message)


def wait(name: str, n: int, way: str, web: Web, folder: Path) -> str:
    feature, table = FEATURES[name], new_table(n, "ABC" if name.endswith(" 3") else "A")
    table.to_csv(file := folder / "a.csv")
    words = getattr(feature, way if way != "library" else "page")
    first, *rest = words.format(late=_late(table), years=round(n / 252, 2)).split()
    work: Callable[[], Any] = partial(feature.library, table, folder)
    if way == "command":
        command = [*GOU, first, *([] if first == "study" else [str(file)]), *rest]
        work = partial(subprocess.run, command, capture_output=True, cwd=folder)
    elif way == "page":
        visitor = Visitor(web.url)
        token = visitor.upload(file.read_bytes())["token"]
        work = partial(_on_the_page, visitor, token, first, *rest)
    try:
        seconds, outcome = timed(work)
    except gou.InputError as error:
        print(f"{name}, {way}: {error}", file=sys.stderr)
        return "refused"
    return "refused" if getattr(outcome, "returncode", 0) in (1, 2) else time_text(seconds)


def main(asked: list[str]) -> None:
    for kind in (gou.DataWarning, gou.ModelWarning):
        warnings.simplefilter("ignore", kind)
    sizes = [int(each) for each in asked if each.isdigit()] or SIZES
    ways, names = (
        [each for each in every if each in asked] or every
        for every in (["library", "command", "page"], list(FEATURES))
    )
    show_machine()
    with tempfile.TemporaryDirectory() as scratch, Web(folder := Path(scratch)) as web:
        for way in ways:
            for name in names if way != "command" else ():  # so that imports are not timed
                wait(name, 100, way, web, folder)
            rows = ([name, *(wait(name, n, way, web, folder) for n in sizes)] for name in names)
            show([f"The {way}", *(f"{n:,}" for n in sizes)], rows)


if __name__ == "__main__":
    main(sys.argv[1:])
