"""The kinds of change. A new one is a file here, a line below, and a label in the settings."""

from gou_core.changes.kinds.base import Kind
from gou_core.changes.kinds.drift import DriftKind
from gou_core.changes.kinds.jump import JumpKind
from gou_core.changes.kinds.volatility import VolatilityKind

# In the order of the search. A jump has the sharpest date, so the others take it as known.
KINDS: dict[str, Kind] = {kind.name: kind for kind in (JumpKind(), DriftKind(), VolatilityKind())}
