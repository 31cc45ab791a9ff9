"""The dashboard for a WSGI server, as `gou_core.wsgi:server`."""

from gou_core.cli.serve import dashboard

server = application = dashboard("app").server
