"""Progress on standard error: one live line on a terminal, plain lines anywhere else."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from .._base.signals import uninterrupted

# An easy run is over by then, and importing rich would have taken longer than solving.
_LIVE_AFTER_SECONDS = 0.25
_REFRESH_SECONDS = 0.1


@contextmanager
def status_line(quiet: bool) -> Iterator[Callable[[str], None]]:
    """Gives a function that shows the current state, after the elapsed time."""
    if quiet:
        yield lambda state: None
    elif sys.stderr is not None and sys.stderr.isatty():
        line = _LiveLine()
        line.start()
        try:
            yield line.show
        finally:
            line.close()
    else:
        started, last_state = time.monotonic(), None

        def show(state: str) -> None:
            nonlocal last_state
            if state == last_state:
                return
            last_state = state
            with suppress(OSError):  # nobody is watching any more; the work goes on
                print(f"{time.monotonic() - started:7.2f} s  {state}", file=sys.stderr, flush=True)

        yield show


class _LiveLine(threading.Thread):
    def __init__(self) -> None:
        super().__init__(daemon=True)
        self._state, self._is_over = "starting", threading.Event()

    def show(self, state: str) -> None:
        self._state = state

    def close(self) -> None:
        self._is_over.set()
        with uninterrupted():  # the result is still to be printed
            self.join()

    def run(self) -> None:
        started = time.monotonic()
        if self._is_over.wait(_LIVE_AFTER_SECONDS):
            return
        from rich.console import Console
        from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

        columns = (
            SpinnerColumn(),
            TimeElapsedColumn(),
            TextColumn("{task.description}", markup=False),
        )
        console = Console(stderr=True)  # it honours NO_COLOR
        live = Progress(
            *columns, console=console, auto_refresh=False, transient=True, redirect_stdout=False
        )
        task = live.add_task(self._state, total=None)
        live.tasks[0].start_time = started
        with suppress(OSError), live:  # if the terminal has gone, the work goes on
            while not self._is_over.wait(_REFRESH_SECONDS):
                live.update(task, description=self._state, refresh=True)
