"""A time limit that works on every platform, in any thread and inside Jupyter."""

import ctypes
import threading
from collections.abc import Callable
from typing import TypeVar

from .errors import TooHard

T = TypeVar("T")
_local = threading.local()


class _Expired(BaseException):
    """Not an Exception, so that no `except Exception` in a library swallows it."""


def _interrupt(thread: int) -> None:
    # An interruption is never withdrawn: that leaves Python 3.11 spinning under a profiler or a debugger.
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(_Expired))


def within(seconds: float | None, work: Callable[[], T]) -> T:
    """Return `work()`, or stop it and raise TooHard once `seconds` have passed.

    A watcher interrupts the calling thread between two bytecodes. It cannot enter a call into C, so
    `algebra` and `exact` bound the size of whatever they hand to one.
    Inside another limit, and for None, the work just runs.
    """
    if seconds is None or getattr(_local, "limited", False):
        return work()
    caller = threading.get_ident()
    finished = threading.Event()
    firing = threading.Lock()

    def watch() -> None:
        wait = seconds
        while not finished.wait(wait):
            with firing:
                if not finished.is_set():
                    _interrupt(caller)
            wait = 0.5  # fire again, should a finaliser have absorbed the first

    try:
        try:
            _local.limited = True
            threading.Thread(target=watch, daemon=True).start()
            return work()
        finally:
            with firing:
                finished.set()
            finished.is_set()  # one more call, at which an interruption that is still pending lands
    except _Expired:
        finished.set()
        raise TooHard(f"Not settled within the time limit of {seconds:g} s.") from None
    finally:
        _local.limited = False
