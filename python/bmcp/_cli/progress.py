"""Progress on standard error: one live line on a terminal, plain lines anywhere else."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress


@contextmanager
def status_line(quiet: bool) -> Iterator[Callable[[str], None]]:
    """Gives a function that shows the current state, after the elapsed time."""
    if quiet:
        yield lambda state: None
    elif sys.stderr is not None and sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

        columns = (
            SpinnerColumn(),
            TimeElapsedColumn(),
            TextColumn("{task.description}", markup=False),
        )
        console = Console(stderr=True)  # it honours NO_COLOR
        live = Progress(*columns, console=console, transient=True, redirect_stdout=False)
        task = live.add_task("starting", total=None)

        def update(state: str) -> None:
            with suppress(OSError):  # the terminal has gone; the work goes on
                live.update(task, description=state, refresh=True)

        live.start()
        try:
            yield update
        finally:
            with suppress(OSError):
                live.stop()
    else:
        started = time.monotonic()

        def show(state: str) -> None:
            with suppress(OSError):  # nobody is watching any more; the work goes on
                print(f"{time.monotonic() - started:7.2f} s  {state}", file=sys.stderr, flush=True)

        yield show
