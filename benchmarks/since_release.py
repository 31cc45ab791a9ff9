"""The longest ordinary waits, in a release and today, by turns: `... since_release COMMIT`."""

import os
import statistics
import sys
from collections.abc import Iterator

from benchmarks.measuring import show, show_machine, time_text
from benchmarks.releases import by_turns

_SCRIPT = """
import compileall, resource, subprocess, sys, tempfile, time
import numpy as np, pandas as pd
from scipy.signal import lfilter
import gou_core as gou

def made(n):
    pushes = np.random.default_rng(5).standard_t(5, n) + 0.1 * (np.arange(n) > n // 3)
    dates = pd.date_range("2020", periods=n, freq="min")
    return pd.Series(80 + lfilter([1], [1, -0.95], pushes), dates)

def process(*words):
    subprocess.run([sys.executable, *words], capture_output=True, check=True)

compileall.compile_dir("gou_core", quiet=1)  # as pip did for pandas
data, out = {folder!r}, tempfile.TemporaryDirectory()
gou.detect_auto(gou.load_example("sea"), lags=1).summary()
published = {{"published": True}} if "published" in gou.detect.__doc__ else {{}}
x = {series}
seconds = []
for _ in range({repeats}):
    start = time.perf_counter()
    {work}
    seconds.append(time.perf_counter() - start)
print(np.median(seconds), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""
_AUTO = "gou.detect_auto(x)"
_BRENT = "data + '/reference/brent_spot_1993_2015.csv'"
_PELT = "gou.detect(x, log=True, min_length=63, method='pelt', **published)"
WAITS = {
    "`detect_auto` on the Nile": ("gou.load_example('nile')", _AUTO, 15),
    "On the monthly spread": ("gou.load_example('spread')", _AUTO, 9),
    "On a year of hourly power": (
        "gou.read_series(data + '/corpus/smard_hour.csv').iloc[:8760]",
        _AUTO,
        3,
    ),
    "On 500,000 values": ("made(500_000)", _AUTO, 1),
    "Screening the ECB's rates": (
        "gou.read_table(data + '/files/ecb_eurofxref-hist.csv')",
        "gou.screen(x)",
        1,
    ),
    "A workbook of 500,000 rows": (
        "gou.detect(made(500_000))",
        "x.save_workbook(out.name + '/a.xlsx')",
        1,
    ),
    "One search of Brent": (f"gou.read_series({_BRENT})", _PELT, 201),
    "Its noise test": (f"gou.read_series({_BRENT})", f"{_PELT}.significance()", 9),
    "Importing pandas": ("None", "process('-c', 'import pandas')", 5),
    "`gou detect` on Brent": (_BRENT, "process('-m', 'gou_core', 'detect', x)", 5),
}


def _rows(commit: str, names: list[str]) -> Iterator[list[str]]:
    for name in names:
        series, work, repeats = WAITS[name]
        folder = os.environ["GOU_REFERENCE_DATA"]
        script = _SCRIPT.format(folder=folder, series=series, work=work, repeats=repeats)
        (then, was), (now, is_now) = (
            [statistics.median(float(line.split()[k]) for line in lines) for k in (0, 1)]
            for lines in by_turns(commit, script, 2)
        )
        yield [name, *map(time_text, (then, now)), f"{now / then:.2f}", f"{is_now / was:.2f}"]


if __name__ == "__main__":
    show_machine()
    release, *parts = sys.argv[1:]
    chosen = [name for name in WAITS if not parts or any(part in name for part in parts)]
    show(["Wait", release, "Today", "Ratio", "Of peak memory"], _rows(release, chosen))
