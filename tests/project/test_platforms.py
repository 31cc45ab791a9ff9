"""Other systems and damaged installations, imitated on this one."""

import errno
import os
import shutil
import socket
import ssl
import subprocess
import sys
import time
from types import SimpleNamespace

import pandas as pd
import pytest

import gou_core as gou
from benchmarks.harness.processes import GOU, ROOT, Process, Redis, Web, wait_until
from benchmarks.harness.visitor import Visitor
from callbacks.runtime import backends, serving
from callbacks.runtime.cluster import CeleryQueues
from callbacks.runtime.config import Config, variable_for
from gou_core import parallel
from gou_core.exports import snippet
from tests.io.helpers import assert_standard, read, standard_rows, xlsx
from tests.runtime.asking import csv_of
from tests.samples import prices

pytestmark = pytest.mark.slow


def python(code, *arguments, folder=None, **environment):
    ran = subprocess.run(
        [sys.executable, "-c", code, *arguments],
        capture_output=True,
        cwd=folder,
        env=os.environ | environment,
        check=False,
    )
    assert ran.returncode == 0, ran.stderr
    return ran.stdout.decode()


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_and_version_load_no_numerical_library(flag):
    report = "import atexit, sys; atexit.register(lambda: print('numpy' in sys.modules))"
    printed = python(f"{report}; from gou_core.cli import launch; launch()", flag)
    assert printed.split()[-1] == "False"


def test_a_pipe_with_a_windows_code_page_gets_utf_8(tmp_path):
    (prices("Цена") - 60).to_csv(tmp_path / "a.csv")
    legacy = os.environ | {"PYTHONIOENCODING": "cp1252"}
    printed = subprocess.check_output([*GOU, "detect", tmp_path / "a.csv"], env=legacy).decode()
    assert "Цена" in printed
    assert "−" in printed
    fit = gou.detect(prices())
    script = snippet.script("series = gou.load_example('nile')", fit.dataset, {}, False)
    assert "μ" in python(script, PYTHONIOENCODING="cp1252")


def test_under_wsgi_with_a_prefix_and_windows_media_types(tmp_path):
    code = """
import mimetypes
mimetypes.add_type("text/plain", ".js")
from gou_core.wsgi import server
client = server.test_client()
print(client.get("/class/assets/page.js").mimetype, client.get("/class/study/").location)
from layouts.shell import not_found
print(not_found().children[1].children[1].href)
print(client.get("/healthz").text, client.get("/class/healthz").text)
"""
    printed = python(
        code, folder=tmp_path, DASH_URL_BASE_PATHNAME="/class/", GOU_CACHE_DIR=str(tmp_path)
    )
    assert printed.split() == ["text/javascript", "../study", "/class/", "OK", "OK"]


def test_the_printed_address_has_the_prefix(tmp_path):
    with Web(tmp_path, DASH_URL_BASE_PATHNAME="/class/") as web:
        assert f"{web.url}/class/ " in web.log.read_text()


def test_a_wsgi_server_that_gets_no_request_still_removes_old_uploads(tmp_path, make_services):
    make_services(cache_hours=1 / 3600).uploads.keep("a.csv", csv_of())
    code = f"""
import pathlib
import gou_core.wsgi
from benchmarks.harness.processes import wait_until
wait_until(lambda: not any(pathlib.Path({str(tmp_path)!r}).glob("user-*/*")), 30)
print("removed")
"""
    assert list(tmp_path.glob("user-*/*"))
    assert python(code, GOU_CACHE_DIR=str(tmp_path), GOU_CACHE_HOURS="0.0003") == "removed\n"


def test_a_workbook_opens_where_the_executable_is_not_python(monkeypatch):
    monkeypatch.setattr(sys, "executable", "/usr/bin/uwsgi")
    assert_standard(read(xlsx({"A": standard_rows()})))


def test_windows_is_asked_whether_the_port_is_free(monkeypatch):
    monkeypatch.setattr(serving, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(serving.waitress, "create_server", lambda *_, **__: pytest.fail("it binds"))
    with (
        socket.create_server(("127.0.0.1", 0)) as first,
        pytest.raises(gou.InputError, match="Choose another"),
    ):
        serving.serve(None, "127.0.0.1", first.getsockname()[1], False)


@pytest.mark.skipif(not shutil.which("redis-server"), reason="install redis-server")
def test_a_worker_works_where_billiard_would_spawn(tmp_path):
    as_on_macos = (
        "import billiard.context as c; c._default_context._default_context = c.SpawnContext(); "
        "from gou_core.cli import main; main()"
    )
    command = [sys.executable, "-c", as_on_macos, "worker", "--processes", 1]
    with (
        Redis(tmp_path) as redis,
        Process(command, tmp_path / "log", "is running", {"GOU_REDIS_URL": redis.url}),
        Web(tmp_path, GOU_REDIS_URL=redis.url) as web,
    ):
        wait_until(lambda: Visitor(web.url).ask("fit", example="nile").state == "ready")


def test_empty_files_in_the_kernel_cache_are_replaced(tmp_path):
    code = "from gou_core.model.recursion import *; print(autoregress(1.0, 0.5, np.ones(1))[-1])"
    for _ in range(2):
        assert python(code, NUMBA_CACHE_DIR=str(tmp_path)) == "1.5\n"
        cached = list(tmp_path.rglob("*.nb?"))
        assert min(path.stat().st_size for path in cached) > 0
        for path in cached:
            path.write_bytes(b"")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="install pdflatex")
def test_latex_compiles_and_fits_the_page(tmp_path):
    name = "Δ ≥ ę Цена 价格 50% é µ ² {#} $_ 🙂"
    fits = [
        gou.detect(prices(name), log=True, basis="yearly:3", n_changes=1),
        gou.detect(gou.load_example("nile"), volatility="regime"),
        gou.detect(prices().set_axis(pd.date_range("2020", periods=601, freq="7s")) * 1e6),
    ]
    body = "\n".join(fit.to_latex() for fit in fits)
    (tmp_path / "a.tex").write_text(
        f"\\documentclass{{article}}\\begin{{document}}\n{body}\\end{{document}}", "utf-8"
    )
    ran = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "a.tex"],
        cwd=tmp_path,
        capture_output=True,
        check=False,
    )
    assert (ran.returncode, b"Overfull" in ran.stdout) == (0, False), ran.stdout.decode("latin-1")
    assert r"$\Delta$ $\geq$ e Tsena" in body


def test_a_changed_read_option_does_not_prolong_an_upload(make_services, monkeypatch):
    services, now = make_services(cache_hours=1), time.time()
    token = services.uploads.keep("a.csv", csv_of())
    monkeypatch.setattr(time, "time", lambda: now + 3000)
    services.uploads.read(token, {"frequency": "weekly"})
    folder = services.store._backend
    for path in folder.folder.iterdir():
        os.utime(path, (now + 3000, now + 3000))
    monkeypatch.setattr(time, "time", lambda: now + 3700)
    folder.sweep()
    assert list(folder.folder.iterdir()) == []


def test_a_failed_write_leaves_nothing_behind(make_services, monkeypatch):
    def fill_the_disk(_self, value, file, protocol=0):
        file.write(value[:100])
        raise OSError(errno.ENOSPC, "full")

    monkeypatch.setattr(backends._Bytes, "dump", fill_the_disk)
    services = make_services()
    assert services.uploads.name(services.uploads.keep("a.csv", csv_of())) == "a.csv"
    assert list(services.store._backend.folder.iterdir()) == []


def test_a_huge_cache_age_is_as_good_as_a_long_one(make_services):
    uploads = make_services(cache_hours=1e12).uploads
    assert uploads.name(uploads.keep("a.csv", b"1\n2\n")) == "a.csv"


def test_an_upload_needs_no_temporary_folder(tmp_path):
    without_one = (
        "import app, tempfile; tempfile.TemporaryFile = None; from gou_core.cli import main; main()"
    )
    with Web(tmp_path, [sys.executable, "-c", without_one]) as web:
        assert "token" in Visitor(web.url).upload(csv_of() * 100)


def test_a_broker_over_tls_is_verified():
    queues = CeleryQueues("rediss://127.0.0.1:1/0", print)  # which does not connect
    assert queues.celery.connection_for_write().ssl["ssl_cert_reqs"] == ssl.CERT_REQUIRED


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="needs an affinity mask")
def test_the_core_count_is_what_the_process_may_use(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {5})
    assert parallel.core_count() == 1


def test_compose_passes_on_every_limit():
    compose = (ROOT / "compose.yaml").read_text()
    assert [name for name in vars(Config()) if f"{variable_for(name)}:" not in compose] == [
        "cache_dir"
    ]
