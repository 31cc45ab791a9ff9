"""`python -m benchmarks.honesty [series for each row] [part ...]`. Every series is seeded."""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import gou_core as gou
from benchmarks.honesty import (
    automatic,
    estimates,
    knowledge,
    monitor,
    moves,
    outlook,
    paper,
    several,
)
from benchmarks.honesty.trials import Trials

PARTS = {
    "paper": paper.report,
    "estimates": estimates.report,
    "automatic": automatic.report,
    "moves": moves.report,
    "knowledge": knowledge.report,
    "monitor": monitor.report,
    "outlook": outlook.report,
    "several": several.report,
}

if __name__ == "__main__":
    count = next((int(word) for word in sys.argv[1:] if word.isdecimal()), 1000)
    quiet = partial(warnings.simplefilter, "ignore", gou.ModelWarning)
    print(f"{count:,} series a row.\n")
    with ProcessPoolExecutor(initializer=quiet) as pool:
        for name in [word for word in sys.argv[1:] if not word.isdecimal()] or PARTS:
            PARTS[name](Trials(pool, count))
