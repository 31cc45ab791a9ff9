"""A panel's answer to a link's fields."""

import tempfile

from callbacks.runtime.config import Config
from callbacks.runtime.services import Services
from callbacks.tasks import TASKS
from tests.runtime.asking import ask

_SERVICES = Services(Config(cache_dir=tempfile.mkdtemp()), TASKS)


def shown_by(panel, fields, upload):
    if upload:
        fields = fields | {"upload": _SERVICES.uploads.keep(fields["upload"], upload)}
    answer = ask(_SERVICES, panel, **fields)
    error = answer.get("error")
    return answer.get("updates"), error and {name: error[name] for name in ("message", "field")}
