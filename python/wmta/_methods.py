"""Python's functions as the methods of an experiment."""

from __future__ import annotations

import threading
from collections.abc import Callable

from . import _native
from ._errors import ArgumentError
from ._machine import Machine

_SECONDS_BETWEEN_GLANCES = 0.05

Method = Callable[[list[_native.Machine], _native.Watch], _native.Machine]


class _OutOfTime(Exception):
    """Raised within a function whose time-out has passed."""


class Methods:
    """While it is entered, it stops the functions that run out of time. Each of those has a thread of its own."""

    def __init__(self) -> None:
        self._caller = threading.get_ident()
        self._running: dict[int, _native.Watch] = {}
        self._is_done = threading.Event()
        self._guard = threading.Thread(target=self._stop_the_late, daemon=True)

    def __enter__(self) -> Methods:  # noqa: PYI034 (Self came with Python 3.11)
        self._guard.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_done.set()
        self._guard.join()

    def of(self, function: Callable[..., Machine]) -> Method:
        def method(operands: list[_native.Machine], watch: _native.Watch) -> _native.Machine:
            thread = threading.get_ident()
            self._running[thread] = watch
            try:
                result = function(*map(Machine, operands))
            finally:
                self._running.pop(thread, None)
            if not isinstance(result, Machine):
                raise ArgumentError(f"a method gives a Machine, not a {type(result).__name__}")
            return result._core

        return method

    def _stop_the_late(self) -> None:
        is_done = False
        while not is_done:
            # One more look at the end stops a function that Ctrl-C has left behind.
            is_done = self._is_done.wait(_SECONDS_BETWEEN_GLANCES)
            for thread, watch in self._running.copy().items():
                if thread != self._caller and watch.is_over():
                    import ctypes

                    ctypes.pythonapi.PyThreadState_SetAsyncExc(
                        ctypes.c_ulong(thread), ctypes.py_object(_OutOfTime)
                    )
