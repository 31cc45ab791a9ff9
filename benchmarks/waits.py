"""What a user waits for beside the search: the command's start, and the tests against noise."""

import compileall
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import gou_core as gou
from benchmarks.harness.processes import GOU
from benchmarks.honesty import series
from benchmarks.measuring import brent, in_turns, show, show_machine, time_text, timed


def _show(title: str, seconds: dict[str, float]) -> None:
    floor = next(iter(seconds.values()))
    rows = ([name, time_text(each), f"{each / floor:.3g}×"] for name, each in seconds.items())
    show([title, "Time", "Ratio"], rows)


def _update_seconds(count: int) -> float:
    x = series.reverting(np.random.default_rng(0), 500 + count, 0.1)
    watch = gou.monitor(x[:501], log=False)
    watch.update(x[501:])
    return in_turns({"": partial(watch.update, 0.5)}, 501)[""]


def main() -> None:
    show_machine()
    prices = brent()
    with tempfile.TemporaryDirectory() as folder:
        prices.to_csv(file := Path(folder, "brent.csv"))
        commands = {
            '`python -c "import pandas"`': [sys.executable, "-c", "import pandas"],
            "`gou --version`": [*GOU, "--version"],
            "`gou --help`": [*GOU, "--help"],
            "`gou detect` on Brent": [*GOU, "detect", str(file)],
        }
        compileall.compile_dir(Path(gou.__file__).parent, quiet=1)  # as pip did for pandas
        run = partial(subprocess.run, capture_output=True, check=True)
        _show("A whole process", in_turns({k: partial(run, v) for k, v in commands.items()}, 9))

    detect = partial(gou.detect, prices, log=True, min_length=63, method="pelt", published=True)
    calls: dict[str, Callable[[], object]] = {
        "With the noise test": lambda: detect().significance(),
        "`detect_auto`": partial(gou.detect_auto, prices),
    }
    # Between the others, so short a call would find the processor's caches cold.
    _show("On Brent", {"One PELT `detect`": timed(detect, 301)[0]} | in_turns(calls, 9))
    history = series.reverting(np.random.default_rng(0), 500, 0.1)
    setups = {name: partial(getattr(gou, name), history) for name in ("detect_auto", "monitor")}
    _show("On 500 steps", in_turns({f"`{name}`": call for name, call in setups.items()}, 9))
    _show("One `update`", {f"After {n:,} values": _update_seconds(n) for n in (10**3, 10**6)})


if __name__ == "__main__":
    main()
