from gou_core.present.lessons import jump
from layouts.lessons import LESSONS

SLIDERS = LESSONS["jump"].sliders


def test_the_jump_lesson_opens_on_a_path_where_the_jump_is_what_fools_sic():
    size, path = SLIDERS["jump_size"].default, SLIDERS["jump_path"].default
    assert "SIC (above) finds 2 change points" in jump(size, path, 800).reading
    assert "SIC (above) finds no change" in jump(0, path, 800).reading


def test_the_jump_lesson_owns_up_to_the_automatic_models_false_alarms():
    readings = [jump(20, path, 800).reading for path in range(1, 21)]
    fooled = ["(below) finds no change" not in reading for reading in readings]
    assert 1 <= sum(fooled) <= 3
    assert ["false alarm" in reading for reading in readings] == fooled
