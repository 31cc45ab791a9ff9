"""A file's way in: kept under a token, then read before the page turns to it."""

import base64
import binascii
from contextlib import suppress
from typing import Any

from dash import MATCH, Input, Output, State, callback, ctx, no_update, set_props

from callbacks.fields import set_fields
from callbacks.pages import fold_sidebar
from callbacks.panel import Refusal, panel_callback
from callbacks.runtime.errors import UnavailableError
from callbacks.runtime.jobs import job
from callbacks.runtime.services import services
from callbacks.source.choosing import CURRENT, OpenPage
from callbacks.source.newer import carried_on
from gou_core import AmbiguityError, InputError
from gou_core.changes.automatic import given_behind
from gou_core.formats.links import analysis as link
from gou_core.formats.saved import Saved, SavedComparison
from gou_core.phrases import listed
from gou_core.settings.reading import AS_WRITTEN, FOR_EVERY_FILE
from gou_core.settings.text import Fields, number_text
from layouts import ids
from layouts.source import FIRST_EXAMPLE, OPENING, keep_the_series


@callback(
    Output(ids.UPLOADED, "data"),
    Output(ids.UPLOAD, "contents"),  # emptied, or the same file twice would fire nothing
    Input(ids.UPLOAD, "contents"),
    Input(ids.PASTE, "value"),
    State(ids.UPLOAD, "filename"),
    running=[(Output(ids.SENDING, "hidden"), False, True)],
    prevent_initial_call=True,
)
def receive(contents: Any, pasted: Any, name: Any) -> tuple[Any, Any]:
    if contents:
        return _kept(name, contents), None
    if ctx.triggered_id == ids.PASTE and pasted:
        return _kept("pasted.txt", str(pasted).encode("utf-8", "replace")), None
    return no_update, no_update


@callback(
    Output(ids.ADD_FILE, "contents"),
    Input(ids.ADD_FILE, "contents"),
    State(ids.ADD_FILE, "filename"),
    prevent_initial_call=True,
)
def receive_another(contents: Any, name: Any) -> None:
    if contents:
        set_props(ids.UPLOADED, {"data": _kept(name, contents) | {"is_further": True}})


def _kept(name: object, content: object) -> dict[str, Any]:
    """`content` is bytes, or what dcc.Upload sends."""
    try:
        if not isinstance(content, bytes):
            content = base64.b64decode(str(content).partition(";base64,")[2], validate=True)
        return {"token": services().uploads.keep(str(name), content)}
    except InputError as error:
        return {"error": str(error)}
    except (binascii.Error, ValueError):
        return {"error": "The file was damaged on its way here. Drop it again."}
    except UnavailableError as error:
        return {"error": f"{error} Drop the file again in a moment."}


@callback(Input(ids.DELETE_UPLOAD, "n_clicks"), prevent_initial_call=True)
def request_deletion(clicks: int) -> None:
    set_props(ids.UPLOADED, {"data": {"delete": clicks}})


@callback(Input(ids.named("remove_file", MATCH), "n_clicks"), prevent_initial_call=True)
def request_removal(clicks: int | None) -> None:
    if clicks:
        set_props(ids.UPLOADED, {"data": {"remove": ctx.triggered_id["remove_file"]}})


@panel_callback(
    OPENING,
    Output(ids.UPLOAD_NOTE, "children"),
    Input(ids.UPLOADED, "data"),
    CURRENT,
    State(ids.OWN_FILES, "data"),
    prevent_initial_call=True,
)
def open_upload(news: Any, current: dict[str, Any], own_files: list[str] | None) -> list[str]:
    uploads, page = services().uploads, OpenPage(current)
    previous, tokens = page.fields, link.tokens_in(page.fields)
    if "remove" in news:
        return [_remove(news["remove"], page)]
    if "others" in news:
        return [_deleted(news["others"], own_files)]
    if "delete" in news:
        note = _deleted(tokens, own_files)
        page.start_example(page.last_used.get("example") or FIRST_EXAMPLE)
        set_props(ids.LAST_USED, {"data": page.last_used | {"upload": None}})
        return [note]
    try:
        if "error" in news:
            raise InputError(news["error"])
        token = str(news["token"])
        is_further = bool(news.get("is_further"))
        # The open file goes as a list: as fields, it would have to be there still.
        is_newer, own = _opened(token, is_further, list(previous.items()))
    except InputError as error:
        raise Refusal(error, [keep_the_series()]) from error
    if is_newer:
        set_fields(own)
        pages = {"page": current["setup"]["page"], "old": previous, "new": {**previous, **own}}
        set_props(ids.NEWER_COPY, {"data": pages})
        set_props(ids.PASTE, {"value": ""})
        fold_sidebar()
        return [""]
    if is_further:
        set_fields({"more": ",".join([*tokens[1:], token])})
        return ["" if "common" in previous else "Its series are now listed under Against."]
    resumes = previous["upload"] and not uploads.has(previous["upload"])
    tastes = _tastes(previous)
    kept = {name: text for name, text in previous.items() if resumes or name in tastes}
    more = ",".join(filter(uploads.has, tokens[1:])) if resumes else ""
    page.start_series({**kept, **own, "upload": token, "more": more})
    set_props(ids.PASTE, {"value": ""})
    fold_sidebar()
    return [""]


def _tastes(fields: Fields) -> list[str]:
    """The fields that outlast a file. Those of a saved analysis, or of the paper, came with it."""
    is_saved = services().uploads.is_saved_analysis(fields["upload"])
    return [] if is_saved or fields.get("published") == "yes" else link.KEPT_BY_UPLOAD


def _deleted(tokens: list[str], own_files: list[str] | None) -> str:
    uploads = services().uploads
    names = [uploads.name(token) for token in filter(uploads.has, tokens)]
    for token in filter(uploads.has, tokens):
        uploads.delete(token)
    services().sources.sweep()
    if own_files:
        set_props(ids.OWN_FILES, {"data": [each for each in own_files if each not in tokens]})
    return f"Deleted from the server: {listed(names, 3)}." if names else ""


def _remove(token: str, page: OpenPage) -> str:
    """One file of several. If it was the first, the next takes its place."""
    first, *more = link.tokens_in(page.fields)
    if token not in (first, *more) or not more:
        return ""
    tastes, note = _tastes(page.fields), _deleted([token], None)
    if token == first:
        names = [*tastes, "start", "end", "all_columns", "min_length", *FOR_EVERY_FILE]
        kept = {name: text for name, text in page.fields.items() if name in names}
        page.start_series(kept | {"upload": more[0], "more": ",".join(more[1:])})
    else:
        lists = [name for name in ("more", *link.REGRESSOR_DEFAULTS) if name in page.fields]
        parts = {name: page.fields[name].split(",") for name in lists}
        set_fields({k: ",".join(part for part in v if token not in part) for k, v in parts.items()})
        if token in page.fields["against"]:
            set_fields({"against": ""})
    return note


@job
def _opened(token: str, is_further: bool, previous: list[Any]) -> tuple[bool, Fields]:
    """Whether it is a newer copy of an open file, and the fields that it sets."""
    changes = None if is_further else carried_on(dict(previous), token)
    return (True, changes) if changes else (False, _fields_of(token, is_further))


def _fields_of(token: str, is_further: bool) -> Fields:
    """Read a new upload, and refuse it if it cannot be read. A saved analysis has its settings."""
    uploads = services().uploads
    name = uploads.name(token)
    try:
        content = uploads.read(token, {})
    except InputError as error:
        can_ask = not is_further or error.setting in (*FOR_EVERY_FILE, *AS_WRITTEN)
        if isinstance(error, AmbiguityError) and error.choices and can_ask:
            return {}  # the question is put beside the result instead
        with suppress(InputError):
            if not is_further and uploads.raw(token, {}).may_hold_data:
                return {"tab": "data"}  # where the user can point at its columns
        uploads.delete(token)
        raise InputError(f"{name} was not read. {error}") from error
    if isinstance(content, SavedComparison):
        common = "coupled" if content.coupled else "yes"
        return link.fields_for(content.given) | {"common": common}
    if isinstance(content, Saved):
        dataset, given = content.dataset, given_behind(*content)
        own = link.fields_for(given) | {"model": "paper"}
        if content.settings.is_automatic:
            own = link.automatic_fields(given)
        asked = {"your_dates": dataset.your_dates, "until": dataset.until}
        asked |= {"floor": dataset.floor, "cap": dataset.cap}
        return link.SETTING_DEFAULTS | own | asked | {"reach": number_text(dataset.reach)}
    return {}
