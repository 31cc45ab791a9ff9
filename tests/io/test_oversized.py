"""Whatever its container, too much content is refused before it fills the memory."""

import json
import re
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest

from tests.io.helpers import read
from tests.io.oversized import FILES

pytestmark = pytest.mark.slow


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces a cap on address space.")
@pytest.mark.parametrize("name", FILES)
def test_oversized_content_is_refused_within_3_gb(name, tmp_path):
    path = tmp_path / "file"
    path.write_bytes(FILES[name]())
    reader = subprocess.run(
        [sys.executable, "-m", "tests.io.oversized", path],
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
        check=False,
    )
    path.unlink()
    assert re.search("than the limit|too many|A row has over", reader.stdout), reader.stderr


def test_sound_records_take_little_more_memory_than_their_parse():
    text = json.dumps([[1704067200 + 60 * k, *[50 + k % 7 / 4] * 5] for k in range(20_000)])

    def peak(work):
        tracemalloc.start()
        try:
            work(text)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert len(read(text).series) == 20_000
    assert peak(read) < 2.5 * peak(lambda text: json.loads(text, parse_float=str, parse_int=str))
