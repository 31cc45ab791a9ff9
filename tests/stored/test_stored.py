"""What users stored opens with the change points and coefficients that it had."""

import json

import pytest

from tests.stored.opening import ANSWERS, FILES, LINKS, of_file, of_link

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")


def as_it_was(name):
    answer = json.loads(ANSWERS.read_text(encoding="utf-8"))[name]
    if "coefficients" in answer:  # another processor rounds otherwise
        answer["coefficients"] = pytest.approx(answer["coefficients"], rel=1e-6)
    return answer


@pytest.mark.parametrize("name", FILES)
def test_a_saved_analysis(name):
    assert of_file(name) == as_it_was(name)


@pytest.mark.parametrize("link", LINKS)
def test_a_link(link, tmp_path):
    assert of_link(link, tmp_path) == as_it_was(link)
