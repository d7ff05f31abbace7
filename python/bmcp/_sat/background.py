"""Runs work in a thread of its own, so that the calling thread stays free to notice Ctrl-C."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from .. import _core

_T = TypeVar("_T")


class Background(Generic[_T]):
    """Not a daemon thread: the interpreter must not be torn down under running C++."""

    def __init__(self, work: Callable[[], _T]) -> None:
        self.done = threading.Event()
        self._error: BaseException | None = None
        threading.Thread(target=self._run, args=(work,), name="bmcp").start()

    def _run(self, work: Callable[[], _T]) -> None:
        try:
            self._value = work()
        except BaseException as error:
            self._error = error
        finally:
            self.done.set()

    def result(self) -> _T:
        while not self.done.wait(0.1):
            pass
        if self._error:
            raise self._error
        return self._value


def interruptible(work: Callable[[], _T], stop: _core.Stop) -> _T:
    """Return `work()`. On Ctrl-C, raise `stop`, which the work must watch, and pass it on."""
    try:
        return Background(work).result()
    except BaseException:
        stop.request()
        raise
