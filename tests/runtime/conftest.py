import pytest

from callbacks.runtime.config import Config
from callbacks.runtime.services import Services
from callbacks.tasks import TASKS


@pytest.fixture
def make_services(tmp_path):
    def make(tasks=TASKS, **config):
        return Services(Config(**{"cache_dir": str(tmp_path)} | config), tasks)

    return make
