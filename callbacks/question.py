"""What a browser sent, checked for form before anything looks at its meaning."""

import json
from dataclasses import dataclass
from typing import Any

from callbacks.runtime.services import Services
from gou_core.errors import InputError
from gou_core.links.fields import Fields, check_version
from gou_core.results.analysis import Analysis

_LONGEST = 50_000
_WIDTHS = (240, 4000)


@dataclass(frozen=True)
class Question:
    fields: Fields
    view: dict[
        str, Any
    ]  # what is not in the address: the chart's width and zoom, the export's kind

    @classmethod
    def read(cls, sent: Any, defaults: Fields) -> "Question":
        fields, view = sent["fields"], sent.get("view", {})
        check_version(fields)
        return cls({name: fields.get(name, default) for name, default in defaults.items()}, view)

    @property
    def width(self) -> float:
        width = self.view.get("width")
        return min(max(_WIDTHS[0], width), _WIDTHS[1]) if isinstance(width, int) else 900

    def count(self, name: str, least: int, most: int) -> int:
        """A field that only picks what to show: any nonsense in it means the nearest choice."""
        text = self.fields[name]
        return min(max(least, int(text[:12]) if text.isdecimal() else least), most)

    def analysis(self, services: Services) -> Analysis:
        return services.datasets.analysis(services.datasets.dataset(self.fields), self.fields)


def check_form(sent: Any) -> None:
    fields = sent.get("fields") if isinstance(sent, dict) else None
    well_formed = (
        isinstance(fields, dict)
        and all(isinstance(text, str) for text in fields.values())
        and isinstance(sent.get("view", {}), dict)
    )
    if not well_formed:
        raise InputError("The request is not in the form that the page sends. Reload the page.")
    if len(json.dumps(sent)) > _LONGEST:
        raise InputError("The settings are too long. Use fewer regimes, terms or dates.")
