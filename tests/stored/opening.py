"""The change points and coefficients with which a saved analysis or a link opens.

`python -m tests.stored.opening` adds those of any new file or link to `answers.json`. An answer
that is there already is never written again.
"""

import io
import json
import tempfile
import warnings
from pathlib import Path
from urllib.parse import parse_qsl

import pandas as pd

import gou_core as gou
from callbacks.runtime.config import Config
from callbacks.runtime.services import Services
from gou_core.formats.links.opening import opened
from layouts import ids
from tests.runtime.asking import shown_in, visitor_of

HERE = Path(__file__).parent
ANSWERS = HERE / "answers.json"
FILES = sorted(path.name for path in (HERE / "saved").glob("*.gou.json"))
LINKS = (HERE / "links.txt").read_text(encoding="utf-8").splitlines()  # an upload by its name


def of_file(name):
    found = gou.load(HERE / "saved" / name)
    if isinstance(found, pd.DataFrame):
        return {"dates": [list(map(str, dates)) for dates in found["dates"]]}
    fits = found.fits.values() if isinstance(found, gou.Common) else [found]
    return {
        "change_points": list(found.change_points),
        "coefficients": [x for fit in fits for x in _estimates(fit.coefficients())],
    }


def of_link(link, folder):
    page, _, query = link.partition("?")
    fields = opened(page, dict(parse_qsl(query, keep_blank_values=True)))
    visitor = visitor_of(Services(Config(cache_dir=str(folder))))
    if name := fields.get("upload"):
        fields["upload"] = visitor.upload((HERE / "saved" / name).read_bytes(), name)["token"]
    if page == "monitor":
        return {"headline": shown_in(visitor.ask("monitor", **fields)[ids.MONITOR_VERDICT])[0]}
    if page == "compare":
        rows = visitor.ask("screen", **fields)[ids.COMPARE_GRID]["rowData"]
        return {"dates": [row["dates"] for row in rows]}
    if page == "study":
        runs = pd.read_csv(io.BytesIO(visitor.study_runs(**fields).file))
        return {name: runs[name].tolist() for name in ("m_sns", "m_pelt", "s_1")}
    return on_the_page(visitor, fields)


def on_the_page(visitor, fields):
    table = pd.read_csv(io.BytesIO(visitor.export("coefficients.csv", **fields).file))
    return {"dates": visitor.ask("fit", **fields).change_dates, "coefficients": _estimates(table)}


def _estimates(table):
    return [float(f"{x:.9g}") for x in table["estimate"].dropna()]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    answers = json.loads(ANSWERS.read_text(encoding="utf-8"))
    answers |= {name: of_file(name) for name in FILES if name not in answers}
    with tempfile.TemporaryDirectory() as cache:
        answers |= {link: of_link(link, cache) for link in LINKS if link not in answers}
    lines = (f"{json.dumps(name)}: {json.dumps(answer)}" for name, answer in answers.items())
    ANSWERS.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
