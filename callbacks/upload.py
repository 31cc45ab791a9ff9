"""A file's way in: kept under a token, then read before the page turns to it."""

import base64
import binascii
from typing import Any

from callbacks.question import Question
from callbacks.runtime.services import Services
from callbacks.runtime.store import UnavailableError
from callbacks.runtime.work import Answer, Work, refusal
from gou_core.errors import InputError
from gou_core.links import analysis as link
from gou_core.links.fields import Fields
from layouts import ids
from layouts.sidebar import column_updates

PASTED = "pasted.txt"


def receive_file(services: Services, contents: Any, name: Any) -> Answer:
    try:
        content = base64.b64decode(str(contents).partition(";base64,")[2], validate=True)
    except (binascii.Error, ValueError):
        return refusal(InputError("The file was damaged on its way here. Drop it again."))
    return _keep(services, str(name), content)


def receive_text(services: Services, text: Any) -> Answer:
    return _keep(services, PASTED, str(text).encode("utf-8", "replace"))


def open_upload(services: Services, question: Question) -> Work:
    """The fields for a new upload; or, with no new token, for life after deleting this one."""
    previous, token = question.fields, question.view.get("token")
    if not isinstance(token, str):
        services.uploads.delete(previous["upload"])
        services.datasets.sweep(previous["upload"])
        return Work(lambda: {"deleted": True})

    resumes = bool(previous["upload"]) and not services.uploads.has(previous["upload"])
    kept = link.DEFAULTS if resumes else link.KEPT_BY_UPLOAD
    fields: Fields = {name: previous[name] for name in kept}
    name = services.uploads.name(token)
    try:
        upload = services.uploads.read(token, {})
    except InputError as error:
        if not getattr(error, "choices", ()):  # a question is put beside the result instead
            services.uploads.delete(token)
            raise InputError(f"{name} was not read. {error}") from error
    else:
        if upload.saved:
            fields = link.settings_fields(upload.saved.settings)
    updates = {ids.FILE_NAME: {"children": name}} | column_updates({}, "")
    return Work(lambda: {"fields": {**fields, "upload": token}, "updates": updates})


def _keep(services: Services, name: str, content: bytes) -> Answer:
    try:
        return {"token": services.uploads.keep(name, content)}
    except InputError as error:
        return refusal(error)
    except UnavailableError as error:
        return refusal(InputError(f"{error} Drop the file again in a moment."))
