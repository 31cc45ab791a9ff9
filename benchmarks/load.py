"""A class on one server, on loopback: each user has a series, and changes h every few seconds.

Run as `python -m benchmarks.load [--cluster]`. It ends by itself after about four minutes. With
`--beside COMMIT` it runs that commit's benchmark and today's by turns, for a minute each.
"""

import random
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

import gou_core as gou
from benchmarks.harness.processes import Process, Redis, Web, Worker, wait_until
from benchmarks.harness.visitor import Visitor
from benchmarks.measuring import show, show_machine, time_text
from benchmarks.releases import by_turns
from layouts import ids

_USERS, _SECONDS, _ALONE_SECONDS = 30, 120, 90
_PAUSE = (2.0, 6.0)
_FOLLOW_SECONDS = 0.15
_MB = 1024**2


@dataclass
class User:
    number: int
    waits: list[float] = field(default_factory=list)
    uploaded_at: float = 0.0
    opinion_wait: float = 0.0
    checked: int = 0  # results that had their second opinion before the next change
    seen: list[tuple[int, list[str]]] = field(default_factory=list)
    answered: set[str] = field(default_factory=set)  # panels that follow the upload alone
    errors: int = 0

    def prices(self) -> pd.Series:
        walk = np.random.default_rng(self.number).normal(0, 0.02, 5700).cumsum()
        return pd.Series(
            40 * np.exp(walk), pd.bdate_range("1993-03-18", periods=5700), name="Close"
        ).round(3)

    def work(self, url: str, seconds: float) -> None:
        """As on the page: the fit, then its followers, which the next change replaces."""
        chance, visitor = random.Random(self.number), Visitor(url)
        stop = time.monotonic() + seconds
        time.sleep(chance.uniform(0, _PAUSE[1]))
        token = visitor.upload(self.prices().to_csv().encode())["token"]
        self.errors += visitor.ask("opening", {ids.UPLOADED: {"token": token}}).state != "ready"
        self.uploaded_at = time.monotonic()
        for length in chance.sample(range(40, 400), 360):
            if (start := time.monotonic()) > stop:
                break
            answer = visitor.ask("fit", upload=token, min_length=length)
            self.waits.append(time.monotonic() - start)
            if answer.state == "ready":
                self.seen.append((length, answer.change_dates))
            self.errors += answer.state != "ready"
            self._follow(visitor, token, length, time.monotonic() + chance.uniform(*_PAUSE))
        visitor.cancel("opinion")

    def _follow(self, visitor: Visitor, token: str, length: int, until: float) -> None:
        time.sleep(_FOLLOW_SECONDS)
        start = time.monotonic()

        def ask(panel: str) -> None:
            if panel in ("outlook", "record"):
                self._await_once(visitor, panel, token, until)
                return
            if panel == "opinion":
                self._await_opinion(visitor, token, until)
                return
            answer = visitor.ask(
                panel, seconds=until - start - 0.4, upload=token, min_length=length
            )
            self.errors += answer.state not in ("ready", "busy")

        with ThreadPoolExecutor(4) as pool:
            list(pool.map(ask, ["curve", "opinion", "outlook", "record"]))
        time.sleep(max(until - time.monotonic(), 0))

    def _await_once(self, visitor: Visitor, panel: str, token: str, until: float) -> None:
        if panel not in self.answered:
            answer = visitor.ask(panel, seconds=until - time.monotonic() - 0.4, upload=token)
            self.errors += answer.state not in ("ready", "busy")
            self.answered |= {panel} if answer.state == "ready" else set()

    def _await_opinion(self, visitor: Visitor, token: str, until: float) -> None:
        """It depends on the upload alone, so the page asks only until it has come."""
        if not self.opinion_wait:
            stores = {ids.OPINION_FIELDS: {"upload": token}}
            answer = visitor.ask("opinion", stores, until - time.monotonic() - 0.4)
            self.errors += answer.state not in ("ready", "busy")
            if answer.state == "ready":
                self.opinion_wait = time.monotonic() - self.uploaded_at
        self.checked += bool(self.opinion_wait)

    def wrong_results(self) -> int:
        prices = self.prices()
        fits = (
            (gou.detect(prices, log=True, min_length=length), dates) for length, dates in self.seen
        )
        return sum([str(date.date()) for date in fit.change_dates] != dates for fit, dates in fits)


def _session(users: list[User], servers: list[Process], url: str, seconds: int) -> list[str]:
    def cpu_seconds() -> float:
        return sum(sum(p.cpu_times()[:2]) for server in servers for p in server.family())

    before, memory = cpu_seconds(), []
    with ThreadPoolExecutor(len(users)) as pool:
        running = [pool.submit(user.work, url, seconds) for user in users]
        for _ in range(4):
            time.sleep(seconds / 4)
            memory.append(
                sum(p.memory_full_info().pss for server in servers for p in server.family())
            )
        for user in running:
            user.result()
    waits = np.concatenate([user.waits for user in users])
    return [
        f"{len(waits):,}",
        time_text(float(np.median(waits))),
        time_text(float(np.quantile(waits, 0.95))),
        f"{sum(user.checked for user in users) / len(waits):.0%}",
        time_text(float(np.median([user.opinion_wait or np.inf for user in users]))),
        time_text((cpu_seconds() - before) / len(waits)),
        str(sum(user.errors for user in users)),
        str(sum(user.wrong_results() for user in users)),
        ", ".join(f"{size / _MB:.0f}" for size in memory),
    ]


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

        lone, users = User(_USERS), [User(number) for number in range(_USERS)]
        columns = [
            _session([lone], servers, web.url, _ALONE_SECONDS),
            _session(users, servers, web.url, _SECONDS),
        ]

    titles = [
        "Changes of h",
        "Median wait for the result",
        "95th-percentile wait",
        "Results with their second opinion before the next change",
        "Median wait for it, from the upload",
        "Processor time for each change",
        "Errors",
        "Wrong or mixed-up results",
        "Memory after each quarter, MB",
    ]
    show(
        ["", "1 user", f"{_USERS} users"], [list(row) for row in zip(titles, *columns, strict=True)]
    )
    waits = np.concatenate([user.waits for user in users])
    ratio = np.quantile(waits, 0.95) / np.quantile(lone.waits, 0.95)
    print(f"The 95th-percentile wait is {ratio:.1f}× a lone user's.")


def beside(commit: str) -> None:
    brief = "import benchmarks.load as b; b._ALONE_SECONDS, b._SECONDS = 8, 60; b.main(False)"
    for name, rounds in zip((commit, "Today"), by_turns(commit, brief, 2), strict=True):
        for printed in rounds:
            print(name, *(line for line in printed.splitlines() if "wait " in line), sep="\n  ")


if __name__ == "__main__":
    if "--beside" in sys.argv:
        beside(sys.argv[-1])
    else:
        main(cluster="--cluster" in sys.argv)
