"""The least interference by toulbar2, on one thread, with duplex pairs merged.

It gets the very tables that bmcp's own search reads, so the time to build them is not counted.
"""

import math
import multiprocessing
import time
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import bmcp
from bmcp._solver.arguments import posed
from bmcp._solver.bounds.cost_search import Subproblem
from bmcp._solver.cost_params import CostBoundParams
from bmcp._solver.methods.listing import first_board
from bmcp._solver.state.evidence import NO_BOUND
from bmcp._solver.state.incumbent import Incumbent
from bmcp._solver.state.request import Means

_MAX_ENTRIES = 60_000_000  # K fits


class Reached(NamedTuple):
    value: Any  # None without a plan
    lower_bound: Any
    seconds: float
    history: Sequence[tuple[float, Any]] = ()  # when each plan came, and its value


def board_of(instance: bmcp.Instance) -> Any:
    instance, request = posed(instance, "interference", None, None)
    incumbent, means = Incumbent(NO_BOUND, None), Means.unlimited()
    return first_board(instance._graph, instance._rules, request, incumbent, means)


def solve_either_way(instance: bmcp.Instance, seconds: float) -> Reached:
    """Run it with and without virtual arc consistency, side by side until one has a proof."""
    with multiprocessing.Pool(2) as pool:
        runs = []
        for run in pool.imap_unordered(partial(solve, instance, seconds), (False, True)):
            if run.value == run.lower_bound:
                return run
            runs.append(run)
    value = min((run.value for run in runs if run.value is not None), default=None)
    return Reached(value, max(run.lower_bound for run in runs), max(run.seconds for run in runs))


def solve(instance: bmcp.Instance, seconds: float, shifts_at_root: bool = False) -> Reached:
    """`shifts_at_root` turns on its virtual arc consistency."""
    import pytoulbar2

    board = board_of(instance)
    groups, plan = board.groups.of(range(len(board.groups))), board.band.empty_plan()
    board.params = board.params._replace(cost_bounds=CostBoundParams(max_entries=_MAX_ENTRIES))
    problem = Subproblem(board, groups, plan)
    costs, ties = problem.choices.costs, problem.choices.ties
    top = 1 + sum(int(own[own < 2**62].max(initial=0)) for own in (*costs, *ties.values()))
    model = pytoulbar2.CFN(top, vac=int(shifts_at_root), verbose=-1)
    for i, own in enumerate(costs):
        model.AddVariable(f"x{i}", range(len(own)))
        model.AddFunction([i], own.tolist())
    for (i, j), table in ties.items():
        model.AddFunction([i, j], np.minimum(table, top).ravel().tolist())
    started = time.monotonic()
    found = model.Solve(timeLimit=math.ceil(seconds))
    taken = time.monotonic() - started
    # Its own figures can be stale. So its plan is valued anew, and a finished run proves that.
    value = None
    if found:
        value = board.value_of(board.band.coloring_of(problem.plan_with(found[0])))
    is_proven = found and not model.Option.limited
    bound = value if is_proven else board.floor + problem.offset + int(model.GetDDualBound())
    amount = board.request.amount
    return Reached(None if value is None else amount(value), amount(bound), taken)
