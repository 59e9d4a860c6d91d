"""Loops that Numba compiles on first use, and keeps on disk for later runs.

A kernel may call only kernels of its own file: Numba would not notice a change in another.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, TypeVar, cast

import numba
from numba.core import event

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


def compiling_heard_by(tell: Callable[[], None]) -> AbstractContextManager[None]:
    class Listener(event.Listener):
        def on_start(self, _event: event.Event) -> None:
            tell()

        def on_end(self, _event: event.Event) -> None:
            pass

    return event.install_listener("numba:compile", Listener())
