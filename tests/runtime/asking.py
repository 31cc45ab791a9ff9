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
    return days(gou.detect(prices(seed=seed, levels=levels), log=True, **settings))
