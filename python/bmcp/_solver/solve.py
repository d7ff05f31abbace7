"""The one entry point."""

import os
import time
from collections.abc import Callable
from typing import Any

from .._base.errors import ColoringError, InputError, require_choice, require_seconds, require_whole
from .._base.limits import MAX_COLOR, METHODS
from .._base.machine import available_cores
from .._problem.graph import Ints
from .._problem.instance import Instance
from .._problem.plan import to_array
from .._problem.verify import verify_array
from .._read.reader import as_instance
from .._result.files import colors_of
from .._result.result import Result
from .params import ACTIVE_PARAMS
from .run import Run

_DEFAULT_THREAD_CAP = 8
_MAX_THREADS = 256


def solve_fast(
    problem: Any,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    max_span: int | None = None,
    initial: Any = None,
    certify: bool = False,
    on_progress: Callable[[Result], object] | None = None,
) -> Result:
    """Find a coloring of least span and prove that none is narrower.

    problem: an Instance, the path of an instance file, or a networkx graph.
    method: auto, or the paper's descent on one thread with obe, sbe, fe or window.
    time_limit: seconds for the whole call. At the limit, or on Ctrl-C, the best so far is returned.
    threads: for auto; by default the cores available, up to 8.
    seed: with one thread, a run that ends in a proof is repeatable.
    max_span: only ask whether this span is enough, and stop at the first answer.
    initial: a known coloring (a mapping, a Result or a result file), which is never worsened.
    certify: keep the evidence for the lower bound, for `bmcp.check`.
    on_progress: called on this thread with a Result whenever the bounds have moved. An exception
        that it raises stops the run and is raised from here.
    """
    started = time.monotonic()
    seconds = require_seconds(time_limit)
    require_choice(method, "method", METHODS)
    if threads is None:
        threads = min(available_cores(), _DEFAULT_THREAD_CAP)
    threads = require_whole(threads, "the number of threads", 1, _MAX_THREADS)
    seed = require_whole(seed, "the seed", 0, 2**63 - 1)
    if max_span is not None:
        max_span = require_whole(max_span, "the maximum span", 0, MAX_COLOR)
    if on_progress is not None and not callable(on_progress):
        raise InputError("on_progress must be a function that takes a Result")
    instance = as_instance(problem)
    if instance._rules:
        raise InputError(f"cannot solve with {', '.join(instance._rules.names())}")
    known = None if initial is None else _initial_coloring(instance, initial)

    run = Run(instance, method, max_span, started, seconds, ACTIVE_PARAMS.get())
    return run.supervise(lambda: run.work(known, threads, seed, certify), on_progress, certify)


def _initial_coloring(instance: Instance, initial: Any) -> Ints:
    origin = (
        os.fspath(initial) if isinstance(initial, str | os.PathLike) else "the initial coloring"
    )
    try:
        coloring = to_array(instance, colors_of(initial, instance))
        verify_array(instance, coloring)
    except ColoringError as error:
        raise ColoringError(f"{origin}: {error}") from None
    return coloring
