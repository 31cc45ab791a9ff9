"""A server's cache folder, as each release left it after a file was uploaded and analysed.

Only the time of expiry, with which each file begins, was set to 0 for "never".
"""

import shutil
from pathlib import Path

import pytest

import gou_core as gou
from callbacks.runtime.backends import FolderBackend
from layouts import ids
from tests.runtime.asking import ask
from tests.samples import days, prices

TOKEN = "0123456789abcdef" * 2
FOLDERS = sorted(Path(__file__).with_name("uploads").iterdir())


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_stored_upload_opens_on_every_page_and_can_be_deleted(folder, make_services):
    services = make_services()
    cache = FolderBackend(services.config).folder
    shutil.copytree(folder, cache, copy_function=shutil.copyfile)
    expected = days(gou.detect(prices().iloc[100:300]))

    fit = ask(services, "fit", upload=TOKEN)
    assert (fit.change_dates, fit[ids.SERIES_TITLE]["children"]) == (expected, "kept.csv")
    assert ask(services, "data", upload=TOKEN, tab="data").state == "ready"
    assert ask(services, "monitor", upload=TOKEN).state == "ready"
    assert ask(services, "screen", upload=TOKEN, replicates=19).state == "ready"

    ask(services, "opening", {"uploaded": {"delete": 1}}, upload=TOKEN)
    assert not any(b"Close" in path.read_bytes() for path in cache.iterdir())
