"""A screen of thousands of series on a Dask cluster, beside the same screen in one process."""

import sys
import threading
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
import psutil
from distributed import Client, LocalCluster

import gou_core as gou
from benchmarks.honesty.series import reverting
from benchmarks.measuring import show, show_machine, time_text, timed

_COUNTS, _STEPS = (2_500, 10_000), 100


def table_of(count: int) -> pd.DataFrame:
    """The level of every tenth series moves halfway."""
    random, later = np.random.default_rng(0), np.arange(_STEPS + 1) > _STEPS // 2
    columns = {
        f"s{k}": reverting(random, _STEPS, 0.5) + 30 * later * (k % 10 == 0) for k in range(count)
    }
    return pd.DataFrame(columns)


def local_cluster() -> LocalCluster:
    """Two worker processes on loopback, with no dashboard."""
    return LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address="127.0.0.1:0",
    )


def _memory() -> int:
    own = psutil.Process()
    return sum(each.memory_info().rss for each in (own, *own.children(recursive=True)))


def _with_peak(work: Callable[[], pd.DataFrame]) -> tuple[float, float, pd.DataFrame]:
    """The seconds, the most megabytes that all processes gained, and the outcome."""
    sizes, done = [_memory()], threading.Event()

    def watch() -> None:
        while not done.wait(0.5):
            sizes.append(_memory())

    threading.Thread(target=watch, daemon=True).start()
    seconds, table = timed(work)
    done.set()
    return seconds, (max(sizes) - sizes[0]) / 1024**2, table


def _row(count: int) -> list[str]:
    table = table_of(count)
    with local_cluster() as cluster, Client(cluster) as client:
        screen = partial(gou.screen, executor=client.get_executor())
        screen(table_of(20))  # the workers import the library
        seconds, megabytes, on_cluster = _with_peak(partial(screen, table))
    alone, expected = timed(partial(gou.screen, table))
    if not on_cluster.equals(expected):
        sys.exit(f"With {count:,} series, the cluster's table differs from one process's.")
    changed = f"{on_cluster['changes'].gt(0).sum():,}"
    return [f"{count:,}", changed, time_text(alone), time_text(seconds), f"{megabytes:.0f} MB"]


if __name__ == "__main__":
    show_machine()
    header = ["Series", "Found changed", "One process", "Dask, two workers", "Memory gained"]
    show(header, map(_row, _COUNTS))
