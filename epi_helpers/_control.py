"""The two numbers that a running kernel shares with Python: a stop signal and its progress.

Compiled code does not notice Ctrl-C. So kernels run on worker threads and look at the signal often,
while the main thread waits, draws the progress bar and takes the interrupt.
"""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from ._jit import inline

STOP, PROGRESS = 0, 1


def new_control() -> np.ndarray:
    """Return a control that says "go on", with no progress."""
    return np.zeros(2)


@intrinsic
def _load_afresh(typing_context: Any, array: Any) -> Any:
    """Read an array's first word atomically, which keeps the read from being hoisted."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        word = builder.bitcast(data, context.get_data_type(types.int64).as_pointer())
        return builder.load_atomic(word, "monotonic", 8)

    return types.int64(array), generate


@inline
def stopped(control: np.ndarray) -> bool:
    """Tell whether the kernel should return at once. Its results are then thrown away."""
    return _load_afresh(control) != 0


@inline
def report(control: np.ndarray, runs_done: float) -> None:
    """Publish how many runs of this batch are done; a fraction counts."""
    control[PROGRESS] = runs_done
