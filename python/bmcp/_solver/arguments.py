"""Checks what a run or an export is asked for."""

import os
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.errors import ColoringError, InputError, require_choice, require_whole
from .._base.limits import MAX_CHANNELS, MAX_COLOR, MAX_TOTAL_COST, OBJECTIVES
from .._base.machine import without_garbage_collection
from .._base.notices import listed, warn
from .._problem.costs_builder import as_cost
from .._problem.graph import Ints
from .._problem.instance import Instance
from .._problem.objectives import BY_NAME, Objective
from .._problem.plan import rows_of_plan, split_plan
from .._problem.verify import verify_array
from .._result.files import colors_of
from .rules import handlers_of
from .state.request import Request


def posed(
    instance: Instance,
    name: Any,
    max_span: Any,
    current: Any,
    tolerate: Any = None,
    max_moves: Any = None,
) -> tuple[Instance, Request]:
    """Check the question. Return the instance with all that the question makes hard, and the rest
    of the question."""
    objective = BY_NAME[require_choice(name, "objective", OBJECTIVES)]
    if max_span is not None:
        max_span = require_whole(max_span, "the maximum span", 0, MAX_COLOR)
    if tolerate is not None:
        tolerate = as_cost(tolerate, "the cost to tolerate")
    request = Request(objective, max_span, current_rows(instance, objective, current), tolerate)
    if max_moves is not None:
        request = replace(request, max_moves=checked_budget(max_moves, objective, request.current))
    _warn_of_unused_costs(instance, request)
    instance = instance._posed(objective.uses_costs, tolerate)
    _require_band(instance, objective, max_span)
    if instance._costs:
        moves = instance._costs.of_moves[request.current[:, 0]]
        if moves.sum(dtype=np.float64) > MAX_TOTAL_COST:
            raise InputError("the move costs of the current plan add up to more than the limit")
    return instance, replace(request, costs=instance._costs)


def checked_budget(max_moves: object, objective: Objective, current: Ints) -> int:
    if not objective.uses_costs:
        raise InputError(f"--max-moves is for interference and worst, not {objective.name}")
    if not len(current):
        raise InputError("--max-moves needs the current plan (--current; current= in Python)")
    return require_whole(max_moves, "--max-moves", 0, MAX_CHANNELS)


def valid_current_plan(instance: Instance, request: Request) -> Ints | None:
    """Return the plan on air as a coloring, if it has a cost: it must keep every hard rule."""
    is_valid = request.objective.uses_costs and fault_of_current_plan(instance, request) is None
    return request.current[:, 1].copy() if is_valid else None


def fault_of_current_plan(instance: Instance, request: Request) -> str | None:
    """Name a hard rule that the plan on air breaks."""
    owners, channels = request.current.T
    counts = np.bincount(owners, minlength=len(instance))
    for v in np.flatnonzero(counts != instance._graph.demands)[:1]:
        return f"cell {instance.labels[v]} needs {instance.demands[v]} channels but has {counts[v]}"
    try:
        span = verify_array(instance, channels)
    except ColoringError as error:
        return str(error)
    return None if request.top is None or span <= request.top else "it goes beyond the band"


def _warn_of_unused_costs(instance: Instance, request: Request) -> None:
    costs, objective = instance._costs, request.objective
    if costs is None:
        if objective.uses_costs:
            warn("the instance has no costs, so every valid plan is free of interference")
        elif request.tolerate is not None:
            warn("the instance has no costs, so the cost to tolerate changes nothing")
    elif objective.uses_costs:
        if costs.of_moves.any() and not len(request.current):
            warn("the move costs are not used, since there is no current plan (--current)")
    else:
        unused = [name for name in costs.names() if "soft" not in name]
        effects = [f"the {' and '.join(unused)} are not used"] if unused else []
        for name, rows in (("differences", costs.differences), ("separations", costs.soft)):
            if len(rows) and request.tolerate is None:
                effects.insert(0, f"the soft {name} ({len(rows):,}) are read as hard")
        if effects:
            warn(
                f"for the objective {objective.name}, {', and '.join(effects)}; to weigh costs, "
                "give --objective interference (objective= in Python)"
            )


def _require_band(instance: Instance, objective: Objective, max_span: int | None) -> None:
    handlers = handlers_of(instance._rules) if instance._rules else []
    causes = [f"the objective {objective.name}"] * objective.needs_finite_band
    causes += [handler.kind.title for handler in handlers if handler.reach() is None]
    if causes and max_span is None and (endless := _endless_cells(instance)):
        raise InputError(
            f"{causes[0]} needs a finite band: give --max-span or --allowed (max_span or restrict "
            f"in Python); there is no end to that of {listed(endless)}"
        )
    if instance.unit and (endless := _endless_cells(instance)):
        warn(
            f"there is no list of allowed frequencies for {listed(endless)}, so any from 1 Hz may "
            "be used; give the band and its raster with --allowed (restrict in Python)"
        )


def _endless_cells(instance: Instance) -> list[Hashable]:
    """List the cells that need channels and have no list of allowed ones."""
    rules, needy = instance._rules, np.flatnonzero(instance._graph.demands).tolist()
    return [instance.labels[v] for v in needy if not rules or rules.palette(v).is_endless]


def current_rows(instance: Instance, objective: Objective, current: Any) -> Ints:
    """Return the current plan as sorted rows (v, channel)."""
    if current is not None and not objective.takes_current:
        raise InputError(
            f"a current plan is for the objectives changes, interference and worst, not "
            f"{objective.name}; to start from a valid plan, give it as initial"
        )
    if current is None:
        if objective.takes_current and instance._current is not None:
            return np.unique(instance._current, axis=0)
        if objective.needs_current:
            raise InputError(
                f"the objective {objective.name} needs the current plan (--current; current= in "
                "Python)"
            )
        return np.zeros((0, 2), dtype=np.int64)
    origin = os.fspath(current) if isinstance(current, str | os.PathLike) else "the current plan"
    try:
        with without_garbage_collection():
            colors = colors_of(current, instance, allow_unknown=True)
            lists, gone = split_plan(instance, colors, lowest=0)
    except ColoringError as error:
        raise ColoringError(f"{origin}: {error}") from None
    if gone:
        warn(
            f"{origin}: the network has no cells {listed(gone)}; their channels count as free, and "
            "as no change"
        )
    if not any(lists):
        warn(f"{origin}: it has no channels of this network, so no plan changes anything")
    if repeated := [
        label for label, own in zip(instance.labels, lists, strict=True) if len(set(own)) < len(own)
    ]:
        warn(f"{origin}: a channel is listed twice for {listed(repeated)}; it counts once")
    return rows_of_plan(map(set, lists))
