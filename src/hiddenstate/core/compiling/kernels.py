"""Decorators for compiled code that allocates nothing.

Such code needs no counts of references, which are slow to run. Only an `entry` can be called from
Python, since that takes a wrapper, which is slow to compile.
"""

from typing import Any

import numpy as np
from numba import config, njit, types
from numba.extending import lower_builtin, type_callable

_LEAN = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False, "fastmath": {"contract"}}
inner = njit(no_cpython_wrapper=True, **_LEAN)
inlined = njit(no_cpython_wrapper=True, forceinline=True, **_LEAN)
# Pasted into its caller before compiling, which spares a large function a second optimisation.
spliced = njit(inline="always")
entry: Any = njit(cache=True, nogil=True, **_LEAN)
if config.DISABLE_JIT:
    # As in compiled code, a number may overflow or be divided by zero without a word.
    entry = np.errstate(all="ignore")


def keep_apart() -> None:
    """The function that calls this is never inlined, so its loop has the registers to itself."""


type_callable(keep_apart)(lambda context: lambda: types.none)


@lower_builtin(keep_apart)
def _keep_apart(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.function.attributes.add("noinline")
    return context.get_dummy_value()
