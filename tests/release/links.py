"""Links, and what their pages show: the words of each part, and the size of each chart's traces."""

from pathlib import Path
from urllib.parse import parse_qsl

from callbacks.runtime.config import Config
from callbacks.runtime.services import Services
from tests.runtime.asking import visitor_of
from tests.samples import prices

LINKS = [
    "?v=1&example=brent&log=yes&min_length=12",
    "?v=1&example=wti&start=2006&end=2010-06&scale=log&value=lsse&others=aic,lwz&profile=2",
    "?v=1&example=sea&log=no&basis=yearly:2&sigma=residual&min_length=60&tab=parameters&bias=yes",
    "?v=1&example=sea&basis=own&terms=cos_1_years;sin_1/2_years"
    "&sigma=known&known_sigma=2&tab=diagnostics",
    "?v=1&example=tbill&volatility=regime&penalty=number&phi=6&method=pelt&tab=sensitivity",
    "?v=1&example=tbill&volatility=local&changes=count&n_changes=3&tab=model&shocks=2&horizon=30",
    "?v=1&example=tbill&changes=dates&change_points=1979-05, %23120&uneven_steps=yes&dt=1/4",
    "?v=1&example=brent&penalty=calibrated&level=0.1&seed=3&max_changes=4&tab=data",
    "?v=1&example=brent&changes=dates&change_points=none&min_length=&level=",
    "?v=1&regimes=1_4_0.5_3_1;2_8_0.25_20&true_basis=case2&basis=case2&duration=2&step=0.005&path=4",
    "?v=1&regimes=1_4_0.5_3;1_8_0.25_20&duration=2&x0=1&scheme=exact&log=yes",
    "?v=1&upload=a.csv&column=Open&frequency=weekly&tab=data",
    "?v=1&upload=a.csv&date_column=none&log=no",
    "?v=1&upload=given.gou.json&min_length=30",
    "?v=1&upload=a.csv&column=Missing",
    "?v=2&example=brent",
    "?v=1&example=gold",
    "?v=1&example=brent&min_length=abc",
    "?v=1&example=brent&log=maybe",
    "?v=1&example=brent&changes=some",
    "?v=1&example=brent&changes=dates",
    "?v=1&example=brent&changes=count&n_changes=",
    "?v=1&example=brent&penalty=number&phi=-1",
    "?v=1&example=brent&sigma=known&known_sigma=0",
    "?v=1&example=brent&basis=own&terms=tan_1_years",
    "?v=1&regimes=1_4_0.5_3&step=0",
    "?v=1&example=spread&min_length=24&hedge=fit&legs=yes",
    "?v=1&example=nile&model=auto",
    "?v=1&example=sea&log=no&seasons=yearly:2&lags=1&volatility=robust&tab=model",
    "?v=1&example=desk&column=Gas&against=example:wti:&hedge=0.1",
    "?v=1&upload=a.csv&against=column::Open&log=yes&tab=parameters",
    "?v=1&upload=spread.gou.json&hedge=fit&lags=1",
    "?v=1&example=peg&model=auto",
    "?v=1&example=tbill&changing=level&known_dates=1979-07&your_dates=1982-10 Volcker",
    "?v=1&upload=a.csv&regressors=Open&sigma=residual&tab=parameters",
    "?v=1&upload=regressors.gou.json",
    "monitor?v=1&example=spread&start=2000&since=2009&end=2012",
    "monitor?v=1&upload=a.csv&since=2020-09&horizon=90&level=0.1&log=no&lags=0&replay=-400",
    "monitor?v=1&example=nile&since=1850",
    "compare?v=1&example=desk&replicates=39&start=2018",
    "compare?v=1&upload=a.csv&replicates=39&common=coupled",
    "compare?v=1&upload=screen.gou.json&replicates=39&common=no",
    "study?v=1&runs=6&durations=2,3&shown_duration=2&shown_regime=2",
    "study?v=1&runs=4&durations=2&regimes=1_4_0.5_3;1_8_0.25_20&min_share=0.1&max_changes=2"
    "&penalty=number&phi=5&sigma=residual&volatility=local&seed=5&scheme=exact&x0=1&step=0.01",
    "study?v=1&runs=1",
    "learn?v=1&lesson=reversion&alpha=9&sigma=0.3",
    "learn?v=1&lesson=seasons&strength=0.5&speed=12",
    "learn?v=1&lesson=one-change&split=280",
    "learn?v=1&lesson=how-many&phi=20",
    "learn?v=1&lesson=noise&shortest=100&walk=3",
    "learn?v=1&lesson=brent&oil_shortest=126",
]

# By page and panel, the components whose content is compared.
PARTS = {
    "": {
        "fit": "series-chart series-title verdict now regime-table regime-note",
        "curve": "ic-chart positions-chart study-link",
        "tab": "tab-changes tab-parameters tab-sensitivity tab-diagnostics tab-model",
        "data": "tab-data",
    },
    "monitor": {"monitor": "monitor-chart monitor-verdict monitor-title"},
    "compare": {"screen": "compare-grid compare-verdict", "common": "common-verdict"},
    "study": {"study": "study-title study-results"},
    "learn": {"lesson": "lesson-chart lesson-second-chart lesson-reading lesson-link"},
}


def link_outcome(link):
    page, _, query = link.partition("?")
    fields = dict(parse_qsl(query, keep_blank_values=True))
    if not page:
        fields = {"replicates": "19"} | fields
    if page == "compare":  # an open beside a close used to count as a series
        fields |= {"all_columns": "yes"}
    visitor, found = visitor_of(Services(Config(cache_dir=str(Path("cache").resolve())))), {}
    if name := fields.get("upload"):
        fields["upload"] = visitor.upload(_file(name), name)["token"]
    for panel, names in PARTS[page].items():
        reply = visitor.ask(panel, {"compare-shown": fields}, **fields)
        if reply.state != "ready":
            return {"message": reply.message, "field": reply.field_at_fault}
        found |= {name: shown_in(reply[name]) for name in names.split()}
    if not page:  # the noise test has a tab of its own now
        finding, chart = visitor.ask("tab", **fields | {"tab": "noise"})["tab-noise"]["children"]
        found |= {"noise": shown_in(finding), "null-chart": shown_in(chart)}
    if note := found.get("regime-note"):  # the record has the two in separate components
        found |= {"beside-optimum": note[1:]}
    return found


def _file(name):
    if name == "a.csv":
        return prices().to_frame().assign(Open=prices("Open", (9, 20))).to_csv().encode()
    return (Path(__file__).with_name("saved") / name).read_bytes()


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
