"""The one entry point."""

import os
import time
from collections.abc import Callable
from typing import Any

from .. import _core
from .._base.errors import ColoringError, InputError, require_choice, require_seconds, require_whole
from .._base.limits import METHODS, OBJECTIVES
from .._base.machine import available_cores
from .._problem.graph import Ints
from .._problem.instance import Instance
from .._problem.objectives import BY_NAME
from .._problem.plan import to_array
from .._problem.rules import BASIC_KINDS
from .._problem.verify import verify_array
from .._read.reader import as_instance
from .._read.tables.chosen import choosing, require_choices_seen
from .._result.files import colors_of
from .._result.result import Result
from .arguments import posed
from .params import ACTIVE_PARAMS
from .report import Reporter
from .run import Run
from .state.request import Means, Request
from .supervision import supervise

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
    objective: str = "span",
    current: Any = None,
    tolerate: Any = None,
    columns: Any = None,
    max_moves: int | None = None,
) -> Result:
    """Find the best plan, and prove that none is better or that none exists.

    problem: an Instance, the path of an instance file, a networkx graph or a matrix.
    objective: span, changes, unserved, channels, interference or worst.
    current: for changes, interference and worst, the plan on air. It may be partial or invalid.
    max_moves: for interference and worst, the most channels of that plan that may be given up.
    tolerate: two channels that would cost more than this together are forbidden. By default there
        is no limit for interference, and the limit is 0 for the other objectives.
    method: auto, or the paper's descent on one thread with obe, sbe, fe or window.
    time_limit: seconds for the whole call. At the limit, or on Ctrl-C, the best so far is returned.
    threads: for auto; by default the cores available, up to 8.
    columns: as for `read`. It applies to the tables of the problem and of any plan.
    seed: for the random choices.
    max_span: only ask whether this span is enough, and stop at the first answer. With another
        objective, the top of the band.
    initial: a known coloring (a mapping, a Result or a result file), which is never worsened.
    certify: keep the evidence for the lower bound, for `bmcp.check`.
    on_progress: called on this thread with a Result whenever the bounds have moved. An exception
        that it raises stops the run and is raised from here.
    """
    started = time.monotonic()
    seconds = require_seconds(time_limit)
    require_choice(method, "method", METHODS)
    threads, seed = checked_threads(threads), checked_seed(seed)
    if on_progress is not None and not callable(on_progress):
        raise InputError("on_progress must be a function that takes a Result")
    reads_costs = BY_NAME[require_choice(objective, "objective", OBJECTIVES)].reads_costs(tolerate)
    with choosing(columns):
        instance = as_instance(problem, reads_costs)
        instance, request = posed(instance, objective, max_span, current, tolerate, max_moves)
        known = None if initial is None else _initial_coloring(instance, initial, request)
        require_choices_seen()
    if method != "auto" and not request.objective.is_span:
        raise InputError(f"the method {method} minimises only the span; for {objective}, use auto")
    if method != "auto" and instance._rules:
        instance._rules.require_only(BASIC_KINDS, f"only the method auto will do, since {method}")

    left = started + seconds - time.monotonic()
    means = Means(_core.Stop(left), threads, seed, bool(certify), seconds, ACTIVE_PARAMS.get())
    return solve_posed(instance, request, means, started, known, on_progress, method)


def checked_threads(threads: object) -> int:
    if threads is None:
        return min(available_cores(), _DEFAULT_THREAD_CAP)
    return require_whole(threads, "the number of threads", 1, _MAX_THREADS)


def checked_seed(seed: object) -> int:
    return require_whole(seed, "the seed", 0, 2**63 - 1)


def solve_posed(
    instance: Instance,
    request: Request,
    means: Means,
    started: float,
    known: Ints | None = None,
    on_progress: Callable[[Result], object] | None = None,
    method: str = "auto",
) -> Result:
    """Answer a question whose parts have all been checked."""
    run = Run(instance, request, method, means, started, means.stop.seconds_left())
    return supervise(
        run, known, Reporter(instance, request, method, means.certify, started), on_progress
    )


def _initial_coloring(instance: Instance, initial: Any, request: Request) -> Ints:
    origin = (
        os.fspath(initial) if isinstance(initial, str | os.PathLike) else "the initial coloring"
    )
    partial = request.objective.is_partial
    try:
        coloring = to_array(instance, colors_of(initial, instance), partial)
        span = verify_array(instance, coloring, partial)
        if request.top is not None and span > request.top:
            raise ColoringError(f"it uses the channel {span}, but the band ends at {request.top}")
        if request.is_over_budget(instance._graph, coloring):
            raise ColoringError(f"it makes more than {request.max_moves} moves")
    except ColoringError as error:
        raise ColoringError(f"{origin}: {error}") from None
    return coloring
