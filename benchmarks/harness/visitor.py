"""One open page, without a browser: it sends what the page's scripts send."""

import base64
import json
import secrets
import time
import urllib.request
from typing import Any

from layouts import ids

_POLL_SECONDS = 0.06
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Visitor:
    def __init__(self, url: str) -> None:
        self.url = url
        self._client = secrets.token_hex(16)

    def upload(self, content: bytes, name: str = "prices.csv") -> dict[str, Any]:
        """{"token": ...} or {"error": ...}."""
        outputs = [
            {"id": ids.UPLOADED, "property": "data"},
            {"id": ids.UPLOAD, "property": "contents"},
        ]
        contents = "data:text/csv;base64," + base64.b64encode(content).decode()
        answer = self._post(
            "_dash-update-component",
            output=f"..{ids.UPLOADED}.data...{ids.UPLOAD}.contents..",
            outputs=outputs,
            inputs=[outputs[1] | {"value": contents}, {"id": ids.PASTE, "property": "value"}],
            state=[{"id": ids.UPLOAD, "property": "filename", "value": name}],
            changedPropIds=[],
        )
        return dict(answer["response"][ids.UPLOADED]["data"])

    def send(self, panel: str, question: Any) -> dict[str, Any]:
        """One request. A question of None cancels."""
        return self._post("_gou/ask", panel=panel, client=self._client, question=question)

    def ask(
        self, panel: str, view: Any = None, seconds: float = 90, **fields: Any
    ) -> dict[str, Any]:
        """Polls until the job ends, or until `seconds` have passed."""
        question = {
            "fields": {name: str(value) for name, value in fields.items()},
            "view": view or {},
        }
        deadline = time.monotonic() + seconds
        while "pending" in (answer := self.send(panel, question)) and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS)
        return answer

    def _post(self, route: str, **body: Any) -> dict[str, Any]:
        headers = {"Content-Type": "application/json"}
        request = urllib.request.Request(f"{self.url}/{route}", json.dumps(body).encode(), headers)
        with _DIRECT.open(request, timeout=60) as response:
            return dict(json.load(response))


def change_dates(answer: dict[str, Any]) -> list[Any]:
    """Those of the "fit" panel's answer."""
    return list(answer["facts"]["bounds"][1:-1])
