import os
import sys
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from callbacks.runtime.config import Config
from callbacks.runtime.services import Services
from gou_core.cli import main

NO_REFERENCE_DATA = "set GOU_REFERENCE_DATA to the folder with the reference files"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    """The folder with `reference/` and `files/`: others' data, kept outside the project."""
    folder = os.environ.get("GOU_REFERENCE_DATA")
    if not folder:
        pytest.skip(NO_REFERENCE_DATA)
    return Path(folder)


@pytest.fixture
def make_services(tmp_path):
    def make(**config):
        return Services(Config(**{"cache_dir": str(tmp_path)} | config))

    return make


@pytest.fixture
def command(monkeypatch, capsys):
    """Runs `gou` in this process."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["gou", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        printed = capsys.readouterr()
        return SimpleNamespace(status=stop.value.code or 0, out=printed.out, err=printed.err)

    return run


def pytest_terminal_summary(terminalreporter):
    reasons = Counter(
        report.longrepr[2].removeprefix("Skipped: ")
        for report in terminalreporter.stats.get("skipped", ())
    )
    if reasons:
        listed = "; ".join(f"{count} ({reason})" for reason, count in reasons.items())
        terminalreporter.write_line(f"Skipped: {listed}.", yellow=True)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    is_forbidden = os.environ.get("GOU_FORBID_SKIPS") and NO_REFERENCE_DATA not in str(
        report.longrepr
    )
    if report.skipped and is_forbidden:
        report.outcome = "failed"
        report.longrepr = f"A skipped test is a failure here: {report.longrepr}"
    return report
