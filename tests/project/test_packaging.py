"""The product as others get it: from a wheel, from a git URL, and by the Dockerfile's steps."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import urllib.request
import zipfile
from pathlib import Path

import pytest

from benchmarks.harness.processes import ROOT, Process, Web, free_port
from benchmarks.harness.visitor import Visitor

pytestmark = pytest.mark.slow


def run(*command, **options):
    ran = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, check=False, **options
    )
    assert ran.returncode == 0, ran.stdout + ran.stderr
    return ran.stdout


def copy_context(target):
    """What .dockerignore lets through, which is also all that a wheel needs."""
    target.mkdir(parents=True, exist_ok=True)
    for name in re.findall(r"^!(.+)$", (ROOT / ".dockerignore").read_text(), re.MULTILINE):
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name, target / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        else:
            shutil.copy(ROOT / name, target)
    return target


def assert_serves_everything(url):
    for asset in (path for path in (ROOT / "assets").rglob("*") if path.is_file()):
        with urllib.request.urlopen(
            f"{url}/assets/{asset.relative_to(ROOT / 'assets')}"
        ) as response:
            assert response.read() == asset.read_bytes()
    visitor = Visitor(url)
    assert visitor.ask("fit", example="brent", min_length=6).change_dates == [
        "2008-06-01",
        "2008-12-01",
    ]
    assert visitor.export("report", example="tbill").file.lstrip().startswith(b"<!doctype html>")


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_install_serves_the_page_even_beside_another_app_py(tmp_path, route):
    source, pip = copy_context(tmp_path / "source"), [sys.executable, "-m", "pip"]
    if route == "wheel":
        run(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, source)
        (requirement,) = tmp_path.glob("*.whl")
        tops = {name.split("/")[0] for name in zipfile.ZipFile(requirement).namelist()}
        assert {name for name in tops if not name.endswith(".dist-info")} == {"gou_core"}
    else:
        git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.org"]
        for step in (["init"], ["add", "."], ["commit", "-m", "Source"]):
            run(*git, *step)
        requirement = f"git+{source.as_uri()}"

    # The dependencies are borrowed; the test below installs them afresh.
    python = tmp_path / "venv" / "bin" / "python"
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    run(*pip, "--python", python, "install", "--no-deps", requirement)
    (packages,) = (tmp_path / "venv").glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    shutil.rmtree(source)

    home = tmp_path / "home"
    for name in ("app.py", "layouts/__init__.py", "callbacks/__init__.py"):
        (home / name).parent.mkdir(exist_ok=True, parents=True)
        (home / name).write_text("raise SystemExit('the wrong module was imported')")
    command = [python.with_name("gou")] if route == "wheel" else [python, "-m", "gou_core"]
    with Web(tmp_path, command, home) as web:
        assert_serves_everything(web.url)


@pytest.mark.skipif(sys.platform != "linux", reason="the image is for Linux")
def test_the_dockerfile_passes_its_linter_and_its_steps_work(tmp_path):
    run(Path(sys.executable).with_name("hadolint"), ROOT / "Dockerfile")
    port = str(free_port())
    text = (ROOT / "Dockerfile").read_text().replace("\\\n", " ").replace("/opt/gou", str(tmp_path))
    steps = [
        line.split(None, 1)
        for line in text.replace("8050", port).splitlines()
        if line[:1].isupper()
    ]
    last = dict(steps)
    assert last["USER"] not in ("root", "0")

    base = Path(sys.base_prefix) / "bin"
    environment, folder = os.environ | {"PATH": f"{base}:{os.environ['PATH']}"}, tmp_path
    for word, rest in steps:
        if word == "ENV":
            environment |= dict(
                pair.replace("$PATH", environment["PATH"]).split("=") for pair in rest.split()
            )
        elif word == "WORKDIR":
            (folder := Path(rest)).mkdir(exist_ok=True)
        elif word == "COPY" and rest.startswith(". "):
            copy_context(folder)
        elif word == "COPY":
            shutil.copy(ROOT / rest.split()[0], folder)
        elif word == "RUN" and not rest.startswith("useradd"):  # a test adds no user to the machine
            run(
                "sh",
                "-c",
                rest.replace("python -m venv", "python3 -m venv"),
                cwd=folder,
                env=environment,
            )

    compiled = {path: path.stat().st_mtime for path in (tmp_path / "kernels").rglob("*.nb?")}
    command = [part.replace("0.0.0.0", "127.0.0.1") for part in json.loads(last["CMD"])]
    with Process(command, tmp_path / "log", port, environment | {"GOU_PORT": port}, folder):
        run(*json.loads(last["HEALTHCHECK"].split("CMD")[1]), env=environment)
        assert_serves_everything(f"http://127.0.0.1:{port}")
    assert compiled
    assert compiled == {
        path: path.stat().st_mtime for path in (tmp_path / "kernels").rglob("*.nb?")
    }
