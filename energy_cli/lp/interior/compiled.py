"""Loops that Numba compiles on first use, and keeps on disk for later runs.

A kernel may call only kernels of its own file: Numba would not notice a change in another.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    # Sums may be taken in any order, so that they use vector instructions. NaN and inf stay.
    "fastmath": {"reassoc", "contract", "nsz"},
    "no_cfunc_wrapper": True,
}


def kernel(function: _Function) -> _Function:
    try:
        return cast(_Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # There is no folder that it may write to.
        return cast(_Function, numba.njit(**_OPTIONS)(function))
