import subprocess
import sys

import pytest

# It prints the kernels that the analyses compile after the warming.
SCRIPT = """
import gc, numba
import gou_core as gou
from gou_core.warm import warm_kernels
from gou_core.data.examples import example_table

def compiled():
    kernels = (each for each in gc.get_objects() if type(each) is numba.core.registry.CPUDispatcher)
    return {(each.__name__, str(form)) for each in kernels for form in each.signatures}

warm_kernels()
before, brent, desk = compiled(), gou.load_example("brent"), example_table("desk")
gou.detect(brent, volatility="regime", basis="yearly:3").criterion
gou.detect_auto(gou.load_example("sea"), replicates=19).forecast()
gou.monitor(brent[:200], replicates=19).update(brent[200:])
gou.detect_common(desk.iloc[:, :2], coupled=True, replicates=19)
print(len(before), sorted(compiled() - before))
"""


@pytest.mark.slow
def test_no_page_compiles_anything_once_the_kernels_are_warm():
    count, later = subprocess.check_output([sys.executable, "-c", SCRIPT], text=True).split(" ", 1)
    assert (int(count) >= 10, later.strip()) == (True, "[]")
