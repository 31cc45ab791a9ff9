"""The kinds of change. A new one is a file here, a line below, and a label in the settings."""

from gou_core.changes.kinds.base import Kind
from gou_core.changes.kinds.drift import Drift
from gou_core.changes.kinds.jump import Jump
from gou_core.changes.kinds.volatility import Volatility

# In the order of the search. A jump has the sharpest date, so the others take it as known.
KINDS: dict[str, Kind] = {kind.name: kind for kind in (Jump(), Drift(), Volatility())}
