"""The work goes on in the background while the calling thread reports progress, watches the
deadline and notices Ctrl-C."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from .._base.machine import return_freed_memory
from .._problem.graph import Ints
from .._result.result import Result
from .._sat.background import Background
from .report import Reporter
from .run import Run
from .state.incumbent import Snapshot

_T = TypeVar("_T")

# CaDiCaL does not poll during some of its phases. After this long, it is left to end by itself.
_GRACE_SECONDS = 0.3
# A first plan is worth a longer wait, as long as the result is out within a second of the limit.
_GRACE_FOR_FIRST_PLAN = 0.4
# Returning freed memory takes some milliseconds, and the pages may be needed again.
_SECONDS_BETWEEN_TRIMS = 2


def _despite_ctrl_c(step: Callable[[], _T]) -> tuple[_T, bool]:
    """Repeat a step that the result depends on until it completes. Says if Ctrl-C was pressed."""
    pressed = False
    while True:
        try:
            return step(), pressed
        except KeyboardInterrupt:
            pressed = True


def supervise(
    run: Run, known: Ints | None, reporter: Reporter, on_progress: Callable[[Result], object] | None
) -> Result:
    job = Background(lambda: run.work(known), run.request_stop)
    reported: Snapshot | None = None
    next_report = 0.0
    next_trim = time.monotonic() + _SECONDS_BETWEEN_TRIMS
    interrupted = False
    try:
        while not job.done.wait(0.02) and not run.is_due:
            snapshot = run.incumbent.snapshot if run.incumbent and run.is_underway else None
            if time.monotonic() >= next_trim:
                return_freed_memory()
                next_trim = time.monotonic() + _SECONDS_BETWEEN_TRIMS
            began = time.monotonic()
            if on_progress and snapshot and snapshot is not reported and began >= next_report:
                reported = snapshot
                on_progress(reporter.result(snapshot))
                # On a large instance, reporting must not crowd out the search.
                next_report = time.monotonic() + min(4 * (time.monotonic() - began), 2.0)
    except KeyboardInterrupt:
        interrupted = True
    finally:
        run.request_stop()
        interrupted |= _despite_ctrl_c(lambda: _wind_down(run, job))[1]

    if job.done.is_set():
        job.result()
    assert run.incumbent
    last = run.incumbent.snapshot
    result, pressed = _despite_ctrl_c(lambda: reporter.result(last, run.remark))
    result = replace(result, interrupted=interrupted or pressed)
    if on_progress and last is not reported and not result.interrupted:
        try:
            on_progress(result)
        except KeyboardInterrupt:
            return replace(result, interrupted=True)
    return result


def _wind_down(run: Run, job: Background[None]) -> None:
    """Wait briefly for the work to end, and in any case for something to report."""
    if not job.done.wait(_GRACE_SECONDS) and not run.is_underway:
        job.done.wait(_GRACE_FOR_FIRST_PLAN)
    run.give_up()
    while not run.incumbent and not job.done.wait(0.02):
        pass
