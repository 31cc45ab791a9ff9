"""One open page, without a browser: it calls the Dash callbacks as Dash's renderer would."""

import base64
import gzip
import json
import secrets
import time
import urllib.request
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from layouts import compare, ids, learn, monitor, study
from layouts.analyse import panels
from layouts.fields import control_value, property_of

# The stores that hold a fit's fields.
_FOLLOWED = ids.SHOWN, ids.CURVE_FIELDS, ids.DATES_FIELDS, ids.OUTLOOK_FIELDS
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
_DEFAULTS = {
    "monitor": monitor.DEFAULTS,
    "screen": compare.DEFAULTS,
    "study": study.DEFAULTS,
    "lesson": learn.DEFAULTS,
}


def key_of(component_id: Any) -> str:
    """An id as Dash writes it."""
    if isinstance(component_id, str):
        return component_id
    return json.dumps(component_id, sort_keys=True, separators=(",", ":"))


@dataclass(frozen=True)
class Reply:
    panel: str
    properties: dict[str, dict[str, Any]]  # by `key_of` the component

    def __getitem__(self, component_id: Any) -> dict[str, Any]:
        return self.properties.get(key_of(component_id), {})

    @property
    def state(self) -> str:
        return str(self[ids.panel_status(self.panel)]["data-state"])

    @property
    def message(self) -> str:
        """The error, or the reason why the server is unavailable."""
        return str(self[f"{self.panel}-message"]["children"][0]["props"]["children"])

    @property
    def field_at_fault(self) -> str | None:
        return self[f"{self.panel}-error"]["data"]["field"]

    @property
    def share_done(self) -> float:
        return float(self[f"{self.panel}-progress"]["value"] or 0)

    @property
    def seconds_to_wait(self) -> float:
        """Before the page asks again."""
        return float(self[f"{self.panel}-timer"]["interval"]) / 1000

    @property
    def change_dates(self) -> list[Any]:
        return list(self[ids.SHOWN_DETAILS]["data"]["bounds"][1:-1])

    @property
    def file(self) -> bytes:
        return base64.b64decode(self[ids.DOWNLOAD]["data"]["content"])


class Visitor:
    """`server` is an address, or a function that takes a route and a body in its place."""

    def __init__(self, server: str | Callable[[str, Any], Any]) -> None:
        self._server, self._visit = server, secrets.token_hex(16)
        self._callbacks = self._request("_dash-dependencies")

    def upload(self, content: bytes, name: str = "prices.csv") -> dict[str, Any]:
        """{"token": ...} or {"error": ...}."""
        contents = "data:text/csv;base64," + base64.b64encode(content).decode()
        given = {(ids.UPLOAD, "contents"): contents, (ids.UPLOAD, "filename"): name}
        return dict(self.call(f".{ids.UPLOADED}.data", given)[ids.UPLOADED]["data"])

    def ask(
        self, panel: str, stores: Mapping[str, Any] = {}, seconds: float = 90, **fields: Any
    ) -> Reply:
        """Polls a panel until its job ends, or until `seconds` have passed."""
        texts = {name: str(value) for name, value in fields.items()}
        given: dict[tuple[str, str], Any] = {}
        for name, text in (_DEFAULTS.get(panel, panels.DEFAULTS) | texts).items():
            given[key_of(ids.field(name)), property_of(name)] = control_value(name, text)
        shown = {} if panel == "fit" else dict.fromkeys(_FOLLOWED, texts)
        usual = {ids.VISIT: self._visit, ids.STUDY_STARTED: texts, ids.LAST_USED: {}, **shown}
        usual[ids.DETAILED] = {"tab": "changes"} | texts
        usual[ids.PAGE_SETUP] = {"defaults": panels.DEFAULTS}
        given |= {(store, "data"): data for store, data in (usual | dict(stores)).items()}
        deadline = time.monotonic() + seconds
        while True:
            reply = Reply(panel, self._with_the_rest(self.call(f".{panel}-message.", given)))
            if reply.state != "busy" or time.monotonic() >= deadline:
                return reply
            time.sleep(max(min(reply.seconds_to_wait, deadline - time.monotonic()), 0))

    def export(self, kind: str, seconds: float = 90, **fields: str) -> Reply:
        request = {"page": "Analyse", "kind": kind, "fields": fields, "window": None}
        return self.ask("export", {ids.EXPORT_REQUEST: request}, seconds)

    def study_runs(self, seconds: float = 90, **fields: Any) -> Reply:
        request = {"table": "runs"} | fields
        return self.ask("study-export", {ids.STUDY_EXPORT_REQUEST: request}, seconds)

    def cancel(self, panel: str) -> Reply:
        click = (f"{panel}-cancel", "n_clicks")
        given = {click: 1, (ids.VISIT, "data"): self._visit}
        return Reply(panel, self.call(f".{panel}-message.", given, ".".join(click)))

    def call(
        self, output: str, given: Mapping[tuple[str, str], Any], *changed: str
    ) -> dict[str, dict[str, Any]]:
        """The one callback that has this among its outputs. `given` is by (id, property)."""
        callback = self._callback(output)

        def filled(component: str, prop: str) -> Any:
            component_id: Any = json.loads(component) if component.startswith("{") else component
            if '"field":["ALL"]' in component:
                ids_given = {
                    json.loads(key)["field"] for key, _ in given if key.startswith('{"field"')
                }
                every = [ids.field(name) for name in sorted(ids_given)]
                values = [
                    each if prop == "id" else given.get((key_of(each), prop)) for each in every
                ]
                return [
                    {"id": i, "property": prop, "value": v}
                    for i, v in zip(every, values, strict=True)
                ]
            return {"id": component_id, "property": prop, "value": given.get((component, prop))}

        body = {
            kind: [filled(each["id"], each["property"]) for each in callback[kind]]
            for kind in ("inputs", "state")
        }
        body |= {
            "outputs": [filled(*each) for each in _outputs(callback)],
            "changedPropIds": list(changed),
        }
        answer = self._request("_dash-update-component", body | {"output": callback["output"]})
        return dict(answer.get("sideUpdate", {}) | answer["response"])

    def _with_the_rest(self, properties: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
        """What the page's script sets once the chart is drawn."""
        if details := properties.get(ids.SHOWN_DETAILS):
            for (component, prop), value in zip(
                _outputs(self._callback(f".{ids.SHOWN}.data")),
                details["data"]["later"],
                strict=True,
            ):
                properties.setdefault(component, {})[prop] = value
        return properties

    def _callback(self, output: str) -> Any:
        found = [each for each in self._callbacks if output in each["output"]]
        if len(found) != 1:
            raise LookupError(f"{len(found)} callbacks have {output!r} among their outputs.")
        return found[0]

    def _request(self, route: str, body: Any = None) -> Any:
        if callable(self._server):
            return self._server(route, body)
        request = urllib.request.Request(
            f"{self._server}/{route}",
            body and json.dumps(body).encode(),
            {"Content-Type": "application/json", "Accept-Encoding": "gzip"},
        )
        with _DIRECT.open(request, timeout=60) as response:
            is_packed = response.headers["Content-Encoding"] == "gzip"
            return json.loads(gzip.decompress(response.read()) if is_packed else response.read())


def _outputs(callback: Any) -> list[list[str]]:
    return [each.rsplit(".", 1) for each in callback["output"].strip(".").split("...")]
