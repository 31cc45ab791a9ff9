"""The Dash app. `python app.py` serves it, and `server` suits any WSGI server."""

from pathlib import Path

from dash import Dash

from callbacks.runtime.config import Config
from callbacks.runtime.security import secure
from callbacks.runtime.services import Services
from callbacks.runtime.work import log_crash
from callbacks.tasks import TASKS
from callbacks.wiring import register_callbacks
from layouts import shell

_config = Config.from_environment()
_services = Services(_config, TASKS)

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
register_callbacks(app, _services)
secure(app, _config)

server = app.server
server.config["COMPRESS_LEVEL"] = 3  # nearly as small as the default, in a third of the time
server.extensions["gou"] = _services

if __name__ == "__main__":
    import sys

    from gou_core.cli import main

    sys.modules["app"] = sys.modules[__name__]  # so that the command serves this very app
    main()
