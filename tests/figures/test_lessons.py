import re

from gou_core.present.lessons import three_kinds
from layouts.lessons import LESSONS

OPENING = {name: slider.default for name, slider in LESSONS["jump"].sliders.items()}
NO_CHANGE = OPENING | {"level_shift": 0, "sigma_factor": 1, "jump_size": 0}


def found(sliders):
    reading = three_kinds(**sliders, width=800).reading
    return {kind: round(int(step), -2) for kind, step in re.findall(r"(\w+) at (\d+)", reading)}


def test_each_slider_makes_a_change_of_its_own_kind():
    assert found(OPENING) == {"drift": 400, "jump": 700, "volatility": 1000}
    assert found(NO_CHANGE | {"level_shift": 3}) == {"drift": 400}
    assert found(NO_CHANGE | {"jump_size": 20}) == {"jump": 700}
    assert found(NO_CHANGE | {"sigma_factor": 0.25}) == {"volatility": 1000}


def test_a_bad_tick_and_a_spell_fool_sic_and_the_lesson_owns_up_to_false_alarms():
    readings = [
        three_kinds(**NO_CHANGE | {"jump_path": p}, width=800).reading for p in range(1, 21)
    ]
    fooled = ["(above) finds none" not in reading for reading in readings]
    assert sum(fooled) <= 3 < 10 < sum("finds no change point" not in each for each in readings)
    assert ["false alarm" in reading for reading in readings] == fooled
