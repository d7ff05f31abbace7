"""Runs work in a thread of its own, so that the calling thread stays free to notice Ctrl-C."""

import atexit
import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from .. import _core

_T = TypeVar("_T")
_live: set["Background[Any]"] = set()
_is_exiting = False


class Background(Generic[_T]):
    """The interpreter must not be torn down under running C++. So at its exit, all work that is
    still going on is asked to stop and waited for, even if a daemon thread started it."""

    def __init__(self, work: Callable[[], _T], request_stop: Callable[[], None]) -> None:
        self.done = threading.Event()
        self._error: BaseException | None = None
        self._request_stop = request_stop
        _live.add(self)
        if _is_exiting:  # only a daemon thread gets here, and it is about to be frozen
            _live.discard(self)
            raise SystemExit
        try:
            threading.Thread(target=self._run, args=(work,), name="bmcp", daemon=True).start()
        except RuntimeError:
            _live.discard(self)
            raise

    def _run(self, work: Callable[[], _T]) -> None:
        try:
            self._value = work()
        except BaseException as error:
            self._error = error
        finally:
            self.done.set()
            _live.discard(self)

    def result(self) -> _T:
        while not self.done.wait(0.1):
            pass
        if self._error:
            raise self._error
        return self._value


@atexit.register
def _stop_all() -> None:
    global _is_exiting
    _is_exiting = True
    jobs = list(_live)
    for job in jobs:
        job._request_stop()
    for job in jobs:
        while job in _live and not job.done.wait(0.05):
            pass


def interruptible(work: Callable[[], _T], stop: _core.Stop) -> _T:
    """Return `work()`. On Ctrl-C, raise `stop`, which the work must watch, and pass it on."""
    try:
        return Background(work, stop.request).result()
    except BaseException:
        stop.request()
        raise
