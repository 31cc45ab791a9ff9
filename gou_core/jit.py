"""How kernels are compiled, and where the compiled code is kept."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def _cache_folder() -> Path | None:
    """A writable folder named after the kernels' source, or None to compile on every start.

    Numba notices a change to a kernel's own file but not to a kernel or a constant that it
    imports, and would go on running the old code.
    """
    digest, package = hashlib.sha256(), Path(__file__).parent
    for source in [
        Path(__file__),
        package / "model/scale.py",
        *sorted(package.glob("search/*.py")),
    ]:
        digest.update(source.read_bytes())
    try:
        base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("gou-kernels")
        folder = Path(base) / digest.hexdigest()[:16]
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder if os.access(folder, os.W_OK) else None


class _ForgivingCache(FunctionCache):
    """A crash or a full disk can leave empty files, on which numba would fail for good."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # The parent first loads all of numba's compiler, a quarter of a command's time.
            return self._load_overload(signature, context)
        except Exception:  # a damaged pickle can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def kernel(
    *, inner: bool = False, inline: bool = True, reorder_sums: bool = False
) -> Callable[[Function], Function]:
    """Compile a function that allocates nothing and releases the GIL.

    Reference counting is off because it costs more than a batch of segment costs.
    An `inner` kernel is for other kernels only, and is copied into them unless `inline` is off: a
    call passes every field of every array, which also costs more than a batch.
    `reorder_sums` lets a sum be vectorised, in any order.
    """
    options = {
        "error_model": "numpy",
        "fastmath": {"reassoc", "contract"} if reorder_sums else False,
        "no_cfunc_wrapper": True,
        "_nrt": False,
    }

    def compile_kernel(function: Function) -> Function:
        if inner:
            return cast(Function, register_jitable(forceinline=inline, **options)(function))
        compiled = numba.njit(function, nogil=True, **options)
        if folder := _cache_folder():
            others_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
            try:
                compiled._cache = _ForgivingCache(function)  # noqa: SLF001 (as enable_caching does)
            finally:
                numba.config.CACHE_DIR = others_folder
        return cast(Function, compiled)

    return compile_kernel
