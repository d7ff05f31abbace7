"""Schedulers and containers end a process with SIGTERM, and a closed terminal with SIGHUP. In our
own processes both act like Ctrl-C. A program that calls the library keeps its own handlers."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_ENDINGS = (signal.SIGTERM, signal.SIGHUP)


@contextmanager
def _handled(signals: tuple[signal.Signals, ...], handler: Any) -> Iterator[None]:
    is_possible = threading.current_thread() is threading.main_thread()
    # One that is ignored stays so, as under nohup.
    chosen = [own for own in signals if is_possible and signal.getsignal(own) is not signal.SIG_IGN]
    previous = {own: signal.signal(own, handler) for own in chosen}
    try:
        yield
    finally:
        for own, before in previous.items():
            signal.signal(own, before)


@contextmanager
def endings_as_ctrl_c() -> Iterator[None]:
    """Only the first counts, since systemd sends both and a second Ctrl-C would mean "at once"."""
    received = []

    def interrupt(number: int, frame: object) -> None:
        received.append(number)
        if len(received) == 1:
            raise KeyboardInterrupt

    with _handled(_ENDINGS, interrupt):
        yield


@contextmanager
def uninterrupted() -> Iterator[None]:
    """For saving a result, which a further signal must not cost."""
    with _handled((signal.SIGINT, *_ENDINGS), lambda number, frame: None):
        yield
