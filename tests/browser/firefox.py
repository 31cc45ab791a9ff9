"""Firefox as a distribution ships it, driven over its own Marionette socket.

Playwright drives only its own build, and Mozilla's Python client does not run on Python 3.13.
"""

import json
import socket
from contextlib import contextmanager

from benchmarks.harness.processes import Process, free_port

_ELEMENT = "element-6066-11e4-a52e-4f735466cecf"  # WebDriver's key for a reference to one


class Firefox:
    def __init__(self, stream):
        self._stream = stream
        self._received()  # its greeting
        self.ask("NewSession", timeouts={"implicit": 60_000})

    def ask(self, command, **arguments):
        message = json.dumps([0, 1, f"WebDriver:{command}", arguments]).encode()
        self._stream.write(b"%d:%s" % (len(message), message))
        self._stream.flush()
        _, _, error, answer = self._received()
        assert error is None, error["message"]
        return answer.get("value")

    def on(self, xpath, command, **arguments):
        element = self.ask("FindElement", using="xpath", value=xpath)[_ELEMENT]
        return self.ask(command, id=element, **arguments)

    def run(self, script):
        return self.ask("ExecuteScript", script=script, args=[])

    def _received(self):
        length = b"".join(iter(lambda: self._stream.read(1) or b":", b":"))
        return json.loads(self._stream.read(int(length)))


@contextmanager
def launched(program, folder):
    """With no name server, so that it reaches no other host."""
    port, profile = free_port(), folder / "profile"
    settings = {"marionette.port": port, "network.dns.disabled": True, "network.proxy.type": 0}
    profile.mkdir()
    lines = (f"user_pref({json.dumps(k)}, {json.dumps(v)});\n" for k, v in settings.items())
    (profile / "user.js").write_text("".join(lines))
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with (
        Process(command, folder / "firefox.log", f"Listening on port {port}", {"HOME": folder}),
        socket.create_connection(("127.0.0.1", port), 120) as connection,
        connection.makefile("rwb") as stream,
    ):
        yield Firefox(stream)
