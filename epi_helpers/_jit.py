"""The ways in which the package compiles a function with Numba.

All release the GIL, so that threads run side by side, and divide by zero as NumPy does.
"""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba import njit

_Decorator = Callable[[Callable[..., Any]], Any]
_COMMON = {"nogil": True, "error_model": "numpy"}
# Without Numba's runtime a function cannot allocate, and pays nothing to count references.
_BARE = {**_COMMON, "_nrt": False}
_INTERNAL = {**_BARE, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}

#: A function called from Python that may allocate arrays.
compiled: _Decorator = njit(cache=True, **_COMMON)
#: A function called from Python that works only in the arrays it is given.
kernel: _Decorator = njit(cache=True, **_BARE)
#: A long part of a kernel. It cannot be called from Python.
routine: _Decorator = njit(**_INTERNAL)
#: A short part of a kernel, pasted into its caller. It cannot be called from Python.
inline: _Decorator = njit(forceinline=True, **_INTERNAL)


def drop_stale_kernels(package: Path) -> None:
    """Delete cached kernels that are older than a module whose code kernels share.

    Numba renews a cached function when its own file changes, but not when a function that it calls
    from another file does. After an edit or a ``git pull``, old code would go on running.
    """
    shared = [*package.glob("_*.py"), *package.glob("engines/*.py")]
    newest = max((path.stat().st_mtime for path in shared), default=0)
    for cached in package.rglob("*.nb[ic]"):
        with suppress(OSError):  # The folder is read-only, or another process came first.
            if cached.stat().st_mtime < newest:
                cached.unlink()


drop_stale_kernels(Path(__file__).parent)
