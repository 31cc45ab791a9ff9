import secrets

import gou_core as gou
from benchmarks.harness.processes import wait_until
from callbacks.panels import answer_panel
from tests.samples import days, prices


def ask(services, panel, view=None, **fields):
    """The answer that a page would end up with, without a server in between."""
    question = {"fields": {name: str(value) for name, value in fields.items()}, "view": view or {}}
    sent = {"panel": panel, "client": secrets.token_hex(16), "question": question}
    return wait_until(lambda: "pending" not in (answer := answer_panel(services, sent)) and answer)


def csv_of(seed=0, levels=(50, 70, 55)):
    return prices(seed=seed, levels=levels).to_csv().encode()


def right_dates(seed=0, levels=(50, 70, 55), **settings):
    return days(gou.detect(prices(seed=seed, levels=levels), log=True, **settings))
