"""Finding Chromium. Run as a module, it installs one if there is none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, BrowserContext, Playwright, sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


def find(playwright: Playwright) -> str | None:
    known = [os.environ.get("GOU_BROWSER"), *map(shutil.which, _NAMES), _MAC_CHROME]
    return next(
        (
            path
            for path in [*known, playwright.chromium.executable_path]
            if path and Path(path).exists()
        ),
        None,
    )


def launch(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=find(playwright), args=_OFFLINE)


def launch_with_profile(playwright: Playwright, folder: Path, **options: Any) -> BrowserContext:
    return playwright.chromium.launch_persistent_context(
        folder, executable_path=find(playwright), args=_OFFLINE, **options
    )


def install_if_missing() -> None:
    with sync_playwright() as playwright:
        if find(playwright):
            return
    if shutil.which("apt-get") and os.geteuid() == 0:
        _succeeds("apt-get", "update", "-qq")
        if _succeeds("apt-get", "install", "-y", "-qq", "chromium"):
            return
    if not _succeeds(sys.executable, "-m", "playwright", "install", "chromium"):
        sys.exit(
            "No browser could be installed. Install Chromium or Chrome, or set GOU_BROWSER to one."
        )


def _succeeds(*command: str) -> bool:
    return subprocess.run(command, check=False).returncode == 0


if __name__ == "__main__":
    install_if_missing()
