"""The ways in which the package compiles a function with Numba.

All release the GIL, so that threads run side by side, and divide by zero as NumPy does.
Numba renews a cached function when its own file changes, but not when a function that it calls from
another file does. After editing such a function, run ``make clean``.
"""

from collections.abc import Callable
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
