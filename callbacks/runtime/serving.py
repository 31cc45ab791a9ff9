"""The production server."""

import logging
import multiprocessing
import signal
import socket
import sys
import threading
import webbrowser

import dash
import waitress
from flask import Flask

from gou_core.errors import InputError

_THREADS = 64  # most of them only wait for a job
_LOOPBACK = ("127.0.0.1", "localhost", "::1")


def serve(server: Flask, host: str, port: int, open_browser: bool) -> None:
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        _check_port_is_free(host, port)
        listener = waitress.create_server(
            server,
            host=host,
            port=port,
            threads=_THREADS,
            connection_limit=500 if sys.platform == "win32" else 900,
            asyncore_use_poll=True,
            # waitress looks at every open connection for each event, and browsers keep spare ones.
            channel_timeout=15,
            cleanup_interval=5,
            ident=None,
            # An upload waits in memory, so that it needs no room in the temporary folder.
            inbuf_overflow=server.config["MAX_CONTENT_LENGTH"],
            outbuf_overflow=server.config["MAX_CONTENT_LENGTH"],
            # Flask refuses first, with a message; this stops an endless body from filling the disk.
            max_request_body_size=4 * server.config["MAX_CONTENT_LENGTH"],
        )
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"Cannot serve on {host}:{port}: {cause}. Choose another with --port or --host."
        ) from error
    server.extensions["gou"].start(may_spawn=True)
    # A job gives up the GIL at every kernel, and by default waits 5 ms each time to get it back.
    sys.setswitchinterval(0.0005)

    port = getattr(listener, "effective_port", None) or listener.effective_listen[0][1]
    reachable = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    address = f"http://{f'[{reachable}]' if ':' in reachable else reachable}:{port}"
    if (prefix := dash.get_app().config.routes_pathname_prefix) != "/":
        address += prefix
    print(f"GOU Change Points is at {address} (Ctrl+C stops it)", flush=True)
    if host not in _LOOPBACK:
        print("There is no login: anyone who can reach this machine can use it.", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # as a container's first process, too
    try:
        listener.run()
    finally:  # or the interpreter would wait for them to finish their work
        for process in multiprocessing.active_children():
            process.kill()


def _check_port_is_free(host: str, port: int) -> None:
    """waitress sets SO_REUSEADDR, with which Windows lets a second server bind a busy port."""
    if sys.platform == "win32":
        family, _, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        with socket.socket(family) as probe:
            probe.bind(address)
