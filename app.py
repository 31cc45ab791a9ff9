"""The Dash app. `python app.py` serves it, and `server` suits any WSGI server."""

from pathlib import Path

from dash import Dash

from callbacks import analyse, compare, editors, fields, learn, monitor, news, pages, source, study  # noqa: F401
from callbacks.runtime.config import Config
from callbacks.runtime.errors import log_crash
from callbacks.runtime.security import secure
from callbacks.runtime.services import Services
from layouts import shell

services = Services(Config.from_environment())

app = Dash(
    __name__,
    assets_folder=str(Path(__file__).with_name("assets")),
    title=shell.TITLE,
    update_title=None,
    index_string=shell.INDEX,
    compress=True,
    suppress_callback_exceptions=True,  # each page brings its own components
    health_endpoint="healthz",
    enable_mcp=False,
    on_error=log_crash,
)
app.layout = shell.shell()
secure(app, services.config)

server = app.server
server.config["COMPRESS_LEVEL"] = 3  # nearly as small as the default, in a third of the time
server.before_request(pages.without_slash)
server.extensions["gou"] = services
if app.config.routes_pathname_prefix != "/":  # a container's health check knows no prefix
    server.add_url_rule("/healthz", "health_without_prefix", app.serve_health)
services.sweep_even_if_idle()

if __name__ == "__main__":
    import sys

    from gou_core.cli import main

    sys.modules["app"] = sys.modules[__name__]  # so that the command serves this very app
    main()
