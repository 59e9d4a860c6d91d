"""Notice Ctrl-C even where a library swallows it, or turns it into another error."""

import _thread
import signal
import sys
import threading

_pressed = threading.Event()
_ignoring = threading.Event()
_RETRY_SECONDS = 0.02


def listen() -> None:
    signal.signal(signal.SIGINT, _interrupt)
    sys.unraisablehook = _raise_again


def was_pressed() -> bool:
    return _pressed.is_set()


def ignore() -> None:
    """The answer is settled. From here on Ctrl-C could only garble it, or add a second."""
    _ignoring.set()


def _interrupt(*_: object) -> None:
    if not _ignoring.is_set():
        _pressed.set()
        raise KeyboardInterrupt


def _raise_again(lost: "sys.UnraisableHookArgs") -> None:
    """Inside a finaliser, of which imports run many, Python would print it and carry on."""
    if issubclass(lost.exc_type, KeyboardInterrupt):
        threading.Timer(_RETRY_SECONDS, _thread.interrupt_main).start()
    else:
        sys.__unraisablehook__(lost)
