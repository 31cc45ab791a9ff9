from urllib.parse import parse_qsl

import gou_core as gou
from app import server
from benchmarks.harness.visitor import Visitor
from tests.samples import days, prices


def visitor_of(services):
    """A page on the real app with these services, without a socket in between."""

    def request(route, body):
        server.extensions["gou"] = services
        client = server.test_client()
        return (client.post(route, json=body) if body else client.get(route)).get_json()

    return Visitor(request)


def ask(services, panel, stores=None, **fields):
    return visitor_of(services).ask(panel, stores or {}, **fields)


def csv_of(seed=0, levels=(50, 70, 55)):
    return prices(seed=seed, levels=levels).to_csv().encode()


def right_dates(seed=0, levels=(50, 70, 55), **settings):
    return days(gou.detect(prices(seed=seed, levels=levels), **settings))


def shown_in(node):
    """What a reader sees, in order, whatever components hold it."""
    if isinstance(node, list):
        return [piece for child in node for piece in shown_in(child)]
    if not isinstance(node, dict):
        return [] if node is None or not str(node).strip() else [node]
    node = node.get("props", node)
    if "figure" in node:
        return [
            [trace.get("name"), len(trace["x"]), float(sum(y or 0 for y in trace["y"]))]
            for trace in node["figure"]["data"]
        ]
    if "rowData" in node:
        return [row["texts"] for row in node["rowData"]]
    if node.get("href"):
        path, _, query = node["href"].partition("?")
        fields = {name: _number(text) for name, text in parse_qsl(query)}
        return [path, fields | ({"upload": "a token"} if "upload" in fields else {})]
    if isinstance(node.get("data"), dict):
        return [node["data"]["head"], *node["data"]["body"]]
    return shown_in([node.get(name) for name in ("label", "description", "children")])


def _number(text):
    """The last digits of a fitted number may differ from one processor to another."""
    try:
        return [float(cell) for cell in text.replace(";", "_").split("_")]
    except ValueError:
        return text
