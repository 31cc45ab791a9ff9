import sys
from types import SimpleNamespace

import pytest

from gou_core.cli import main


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
