"""What every response carries, and what every request must respect."""

import mimetypes

from dash import Dash
from flask import Response
from werkzeug.exceptions import HTTPException

from callbacks.runtime.config import MB, Config
from callbacks.runtime.errors import CRASHED, log_crash


def secure(app: Dash, config: Config) -> None:
    """Call it last: the policy lists the inline scripts that Dash has by then."""
    policy = {
        "default-src": "'self'",
        "script-src": " ".join(["'self'", *app.csp_hashes()]),
        "style-src": "'self' 'unsafe-inline'",  # Mantine and plotly style inline
        "img-src": "'self' data: blob:",
        "object-src": "'none'",
        "base-uri": "'none'",
        "form-action": "'none'",
        "frame-ancestors": "'none'",
    }
    headers = {
        "Content-Security-Policy": "; ".join(f"{name} {value}" for name, value in policy.items()),
        "X-Content-Type-Options": "nosniff",
        "X-Frame-Options": "DENY",
        "Referrer-Policy": "no-referrer",  # an address may hold an upload's token
        "Cross-Origin-Opener-Policy": "same-origin",
        "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
    }
    # Windows' registry may call these plain text, which nosniff would then refuse to use.
    for ending, kind in {
        ".js": "text/javascript",
        ".css": "text/css",
        ".svg": "image/svg+xml",
    }.items():
        mimetypes.add_type(kind, ending)
    server = app.server
    # Uploads travel as base64, a third longer than the file.
    server.config["MAX_CONTENT_LENGTH"] = int(config.max_upload_mb * MB * 4 / 3) + MB

    def add_headers(response: Response) -> Response:
        response.headers.update(headers)
        return response

    def too_large(_error: Exception) -> Response:
        message = (
            f"The request is over the limit of {config.max_upload_mb:g} MB. Upload a smaller file."
        )
        return Response(message, 413, mimetype="text/plain")

    def crashed(error: Exception) -> Response | HTTPException:
        if isinstance(error, HTTPException):
            return error
        log_crash(error)
        return Response(CRASHED, 500, mimetype="text/plain")

    server.after_request(add_headers)
    server.register_error_handler(413, too_large)
    server.register_error_handler(Exception, crashed)
