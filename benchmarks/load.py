"""A class on one server, on loopback: each user has a series, and changes h every few seconds.

Run as `python -m benchmarks.load [--users N] [--cluster]`. It ends by itself after about four
minutes. With `--beside COMMIT` it runs that commit's benchmark and today's by turns.
"""

import argparse
import random
import tempfile
import time
from collections import Counter
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.harness.processes import Process, Redis, Web, Worker, wait_until
from benchmarks.harness.visitor import Reply, Visitor
from benchmarks.measuring import show, show_machine, time_text
from benchmarks.releases import by_turns
from gou_core.changes.running import run_given
from gou_core.data.dataset import Dataset
from layouts import ids

_USERS, _SECONDS, _ALONE_SECONDS = 30, 120, 90
_PAUSE = (2.0, 6.0)
_FOLLOW_SECONDS = 0.15
_ONCE = ("outlook", "survey", "record")  # these follow the upload alone
_MB = 1024**2


@dataclass
class User:
    number: int
    waits: list[float] = field(default_factory=list)
    seen: list[tuple[int, list[str]]] = field(default_factory=list)
    came_after: dict[str, float] = field(default_factory=dict)  # from the upload, by panel
    errors: Counter[str] = field(default_factory=Counter)
    uploaded_at: float = 0.0
    stores: dict[str, Any] = field(default_factory=dict)  # what the page sends back with a change

    def prices(self) -> pd.Series:
        walk = np.random.default_rng(self.number).normal(0, 0.02, 5700).cumsum()
        return pd.Series(
            40 * np.exp(walk), pd.bdate_range("1993-03-18", periods=5700), name="Close"
        ).round(3)

    def work(self, url: str, content: bytes, seconds: float) -> None:
        """As on the page: the fit, then the panels that are in view and have not come yet."""
        chance, visitor = random.Random(self.number), Visitor(url)
        stop = time.monotonic() + seconds
        time.sleep(chance.uniform(0, _PAUSE[1]))
        token = visitor.upload(content)["token"]
        self._noted(visitor.ask("opening", {ids.UPLOADED: {"token": token}}))
        self.uploaded_at = time.monotonic()
        for length in chance.sample(range(40, 400), 360):
            if (start := time.monotonic()) > stop:
                break
            fields = {"upload": token, "min_length": length}
            self._fit(visitor, fields)
            self.waits.append(time.monotonic() - start)
            self._follow(visitor, fields, time.monotonic() + chance.uniform(*_PAUSE))
        for panel in _ONCE:
            visitor.cancel(panel)

    def _fit(self, visitor: Visitor, fields: Mapping[str, Any]) -> None:
        answer = self._noted(visitor.ask("fit", self.stores, **fields))
        if answer.state == "ready":
            self.seen.append((fields["min_length"], answer.change_dates))
            self.stores[ids.SHOWN_DETAILS] = answer[ids.SHOWN_DETAILS]["data"]
            if needed := answer[ids.SURVEY_FIELDS].get("data"):
                self.stores[ids.SURVEY_FIELDS] = needed

    def _follow(self, visitor: Visitor, fields: Mapping[str, Any], until: float) -> None:
        time.sleep(_FOLLOW_SECONDS)

        def ask(panel: str) -> None:
            seconds = until - time.monotonic() - 0.4
            answer = self._noted(visitor.ask(panel, self.stores, seconds, upload=fields["upload"]))
            if answer.state == "ready":
                self.came_after[panel] = time.monotonic() - self.uploaded_at
            if survey := answer[ids.SURVEY].get("data"):  # which redraws the chart
                self.stores[ids.SURVEY] = survey
                self._fit(visitor, fields)

        if awaited := [panel for panel in _ONCE if panel not in self.came_after]:
            with ThreadPoolExecutor(len(awaited)) as pool:
                list(pool.map(ask, awaited))
        time.sleep(max(until - time.monotonic(), 0))

    def _noted(self, answer: Reply) -> Reply:
        if answer.state not in ("ready", "busy"):
            self.errors[f"{answer.panel}: {answer.message}"] += 1
        return answer

    def wrong_results(self) -> int:
        prices = self.prices()
        fits = (
            (run_given(Dataset(prices), {"min_length": length}), dates)
            for length, dates in self.seen
        )
        return sum([str(date.date()) for date in fit.change_dates] != dates for fit, dates in fits)


def _session(users: list[User], servers: list[Process], url: str, seconds: int) -> dict[str, str]:
    def cpu_seconds() -> float:
        return sum(sum(p.cpu_times()[:2]) for server in servers for p in server.family())

    files = [user.prices().to_csv().encode() for user in users]
    before, memory = cpu_seconds(), []
    with ThreadPoolExecutor(len(users)) as pool:
        running = [
            pool.submit(user.work, url, content, seconds)
            for user, content in zip(users, files, strict=True)
        ]
        for _ in range(4):
            time.sleep(seconds / 4)
            memory.append(
                sum(p.memory_full_info().pss for server in servers for p in server.family())
            )
        for user in running:
            user.result()
    used = cpu_seconds() - before
    waits = np.concatenate([user.waits for user in users])
    for error, count in (errors := sum((user.errors for user in users), Counter[str]())).items():
        print(f"{count} × {error}")

    def median_until(panel: str) -> str:
        median = float(np.median([user.came_after.get(panel, np.inf) for user in users]))
        return time_text(median) if median < np.inf else f"over {seconds} s"

    return {
        "Changes of h": f"{len(waits):,}",
        "Median wait for the result": time_text(float(np.median(waits))),
        "95th-percentile wait": time_text(float(np.quantile(waits, 0.95))),
        **{f"Median wait for the {panel}, from the upload": median_until(panel) for panel in _ONCE},
        "Processor time for each change, with its share of the upload's": time_text(
            used / len(waits)
        ),
        "Errors": str(errors.total()),
        "Wrong or mixed-up results": str(sum(user.wrong_results() for user in users)),
        "Memory after each quarter, MB": ", ".join(f"{size / _MB:.0f}" for size in memory),
    }


def main(cluster: bool) -> None:
    show_machine()
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        servers: list[Process] = []
        environment = {}
        if cluster:
            redis = stack.enter_context(Redis(scratch))
            servers += [redis, stack.enter_context(Worker(scratch, redis, processes=2))]
            environment["GOU_REDIS_URL"] = redis.url
        web = stack.enter_context(Web(scratch, **environment))  # type: ignore[arg-type]
        servers.append(web)
        wait_until(
            lambda: Visitor(web.url).ask("fit", example="wti", model="auto").state == "ready"
        )
        alone = _session([User(_USERS)], servers, web.url, _ALONE_SECONDS)
        together = _session([User(number) for number in range(_USERS)], servers, web.url, _SECONDS)
    show(
        ["", "1 user", f"{_USERS} users"],
        [[title, alone[title], together[title]] for title in alone],
    )


def beside(commit: str) -> None:
    sizes = f"b._ALONE_SECONDS, b._USERS = 15, {_USERS}"
    brief = f"import benchmarks.load as b; {sizes}; b.main(False)"
    for name, rounds in zip((commit, "Today"), by_turns(commit, brief, 2), strict=True):
        for printed in rounds:
            print(name, *(line for line in printed.splitlines() if line[:2] == "| "), sep="\n  ")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, default=_USERS)
    parser.add_argument("--cluster", action="store_true", help="use Redis and a worker")
    parser.add_argument("--beside", metavar="COMMIT")
    asked = parser.parse_args()
    _USERS = asked.users
    if asked.beside:
        beside(asked.beside)
    else:
        main(asked.cluster)
