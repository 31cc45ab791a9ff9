"""Exact change points in mean-reverting series.

The names in `__all__` are the public interface. Everything in a submodule is internal.
"""

import importlib.util
import typing

from gou_core._version import __version__ as __version__

if typing.TYPE_CHECKING:
    from gou_core.public import *  # noqa: F403


def __getattr__(name: str) -> typing.Any:
    """The library is loaded on first use, so that `gou --help` need not wait for pandas."""
    is_submodule = not name.startswith("_") and importlib.util.find_spec(f"{__name__}.{name}")
    if not is_submodule and (name == "__all__" or not name.startswith("_")):
        public = importlib.import_module("gou_core.public")
        globals().update({each: getattr(public, each) for each in ["__all__", *public.__all__]})
    if name not in globals():
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*__getattr__("__all__"), *globals()})
