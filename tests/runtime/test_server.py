import http.client
import json
import subprocess
import sys
from urllib.parse import urlsplit

import psutil
import pytest

from benchmarks.harness.processes import GOU, Web
from benchmarks.harness.visitor import Visitor
from tests.runtime.asking import csv_of, right_dates


@pytest.fixture(scope="module")
def web(tmp_path_factory):
    with Web(
        tmp_path_factory.mktemp("web"), [sys.executable, "app.py"], GOU_MAX_UPLOAD_MB=1
    ) as web:
        yield web


def request(web, path, body=None):
    connection = http.client.HTTPConnection(urlsplit(web.url).netloc)
    connection.request("POST" if body else "GET", path, body, {"Content-Type": "application/json"})
    return connection.getresponse()


def test_it_listens_on_loopback_without_debug_tools(web):
    listening = [
        c.laddr.ip for c in web.family()[0].net_connections() if c.status == psutil.CONN_LISTEN
    ]
    assert listening == ["127.0.0.1"]
    assert request(web, "/healthz").status == 200
    assert request(web, "/learn/?lesson=noise").headers["Location"] == "../learn?lesson=noise"
    assert request(web, "/learn").status == 200
    page = request(web, "/").read().decode()
    config = json.loads(
        page.split('id="_dash-config" type="application/json">')[1].split("</script>")[0]
    )
    assert (config["ui"], config["props_check"], "hot_reload" in config) == (False, False, False)


def test_every_response_has_the_security_headers(web):
    for path in ("/", "/assets/logo.svg", "/assets/missing.css"):
        headers = request(web, path).headers
        assert "default-src 'self'" in headers["Content-Security-Policy"]
        assert "unsafe-eval" not in headers["Content-Security-Policy"]
        assert (headers["X-Content-Type-Options"], headers["Referrer-Policy"]) == (
            "nosniff",
            "no-referrer",
        )


def test_a_body_over_the_limit_is_refused_with_a_message(web):
    response = request(web, "/_dash-update-component", b" " * 3 * 1024**2)
    assert (response.status, b"limit of 1 MB" in response.read()) == (413, True)


def test_a_port_in_use_is_named(web):
    arguments = [*GOU, "--no-browser", "--port", str(urlsplit(web.url).port)]
    ran = subprocess.run(arguments, capture_output=True, text=True, check=False, timeout=120)
    assert (ran.returncode, "--port" in ran.stderr, "Traceback" in ran.stderr) == (2, True, False)


def test_an_upload_outlives_a_restart_and_the_log_holds_none_of_it(web):
    visitor = Visitor(web.url)
    token = visitor.upload(csv_of(), "private-name.csv")["token"]
    assert visitor.ask("fit", upload=token, column="private-column").state == "refused"
    assert "private" not in web.log.read_text()
    web.kill()
    web.start()
    assert visitor.ask("fit", upload=token).change_dates == right_dates()
    assert token not in web.log.read_text()
