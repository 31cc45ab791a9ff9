"""`python -m benchmarks.strucchange`: changing regressors beside R's strucchange.

It needs `Rscript` with that package, which Debian calls r-cran-strucchange.
"""

import subprocess
import sys
from typing import NamedTuple

import numpy as np

import gou_core as gou
from benchmarks.honesty.series import driven
from benchmarks.measuring import show
from gou_core.arrays import Floats

MOST_CHANGES = 4
# It reads the response and the regressors, and prints a line for each answer.
_SCRIPT = """
suppressMessages(library(strucchange))
data <- read.table(file("stdin")); h <- as.integer(commandArgs(TRUE)[1])
most <- as.integer(commandArgs(TRUE)[2]); n <- nrow(data)
formula <- reformulate(names(data)[-1], "V1")
seconds <- system.time(found <- breakpoints(formula, h = h, breaks = most, data = data))[3]
say <- function(values) cat(format(values, digits = 17), "\\n")
say(seconds)
say(max(Fstats(formula, from = h, to = n - h, data = data)$Fstats))
say(summary(found)$RSS["RSS", ])
for (m in 1:most) say(breakpoints(found, breaks = m)$breakpoints)
"""


class Answer(NamedTuple):
    seconds: float  # of the search alone
    sup_f: float
    sse: Floats  # for each m from 0
    partitions: list[tuple[int, ...]]  # for each m from 1


def strucchange(x: Floats, regressors: Floats, min_length: int, most: int) -> Answer:
    """`regressors` has a row for each observation, and a column for each regressor."""
    table = np.column_stack([np.diff(x), x[:-1], regressors[1:]])
    printed = subprocess.run(
        ["Rscript", "-e", _SCRIPT.strip().replace("\n", "; "), str(min_length), str(most)],
        input="\n".join(" ".join(map(repr, row)) for row in table.tolist()),
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    (seconds,), (sup_f,), sse, *points = (
        np.array(line.split(), float) for line in printed.splitlines()
    )
    return Answer(seconds, sup_f, sse, [tuple(each.astype(int).tolist()) for each in points])


def compared(seed: int) -> tuple[bool, float, float]:
    """Whether the partitions are equal, and the largest relative gap in the SSE and in F."""
    random = np.random.default_rng([26, seed])
    n, count = int(random.choice([120, 300])), int(random.integers(1, 4))
    regressors = np.column_stack([driven(random.standard_normal(n), pull) for pull in (1, 0.1, 0)])
    regressors, length = regressors[:, :count], n // 8
    effects = random.normal(0, 0.3, (3, count))[np.arange(n) * 3 // n]
    pushes = np.sum(effects * regressors[1:], axis=1) + random.standard_normal(n)
    x = driven(pushes, random.choice([0.02, 0.3]))
    theirs = strucchange(x, regressors, length, MOST_CHANGES)
    fit = gou.detect(
        x,
        min_length=length,
        max_changes=MOST_CHANGES,
        published=True,
        sigma="residual",
        regressors=regressors,
        replicates=19,
    )
    changes = np.arange(1, MOST_CHANGES + 1)
    # strucchange has supF for one change. For more, it follows from its sums of squares.
    sup_f = (theirs.sse[0] / theirs.sse[1:] - 1) * (n - (changes + 1) * (count + 2)) / changes
    sup_f[0] = theirs.sup_f
    return (
        [fit.partitions[m] for m in changes.tolist()] == theirs.partitions,
        float(np.abs(fit.criterion["sse"].to_numpy() / theirs.sse - 1).max()),
        float(np.abs(fit.break_tests()["sup_f"].to_numpy() / sup_f - 1).max()),
    )


if __name__ == "__main__":
    equal, sse_gaps, f_gaps = zip(*map(compared, range(40)), strict=True)
    show(
        ["Series", "Equal partitions for m = 1 to 4", "Largest gap in SSE", "In supF"],
        [[str(len(equal)), str(sum(equal)), f"{max(sse_gaps):.0e}", f"{max(f_gaps):.0e}"]],
    )
    sys.exit(not all(equal) or max(*sse_gaps, *f_gaps) > 1e-6)
