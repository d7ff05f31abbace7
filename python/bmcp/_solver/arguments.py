"""Checks what a run or an export is asked for."""

import os
from collections.abc import Hashable
from typing import Any

import numpy as np

from .._base.errors import ColoringError, InputError, require_choice, require_whole
from .._base.limits import MAX_COLOR, OBJECTIVES
from .._base.notices import listed, warn
from .._problem.graph import Ints
from .._problem.instance import Instance
from .._problem.objectives import BY_NAME
from .._problem.plan import split_plan
from .._result.files import colors_of
from .state.request import Request


def checked_request(instance: Instance, name: Any, max_span: Any, current: Any) -> Request:
    objective = BY_NAME[require_choice(name, "objective", OBJECTIVES)]
    if max_span is not None:
        max_span = require_whole(max_span, "the maximum span", 0, MAX_COLOR)
    if objective.is_partial and max_span is None and (endless := _endless_cells(instance)):
        raise InputError(
            f"the objective {name} needs a finite band: give --max-span or --allowed "
            f"(max_span or restrict in Python); there is no end to that of {listed(endless)}"
        )
    if instance.unit and (endless := _endless_cells(instance)):
        warn(
            f"there is no list of allowed frequencies for {listed(endless)}, so any from 1 Hz may "
            "be used; give the band and its raster with --allowed (restrict in Python)"
        )
    if objective.needs_current:
        return Request(objective, max_span, _current_rows(instance, current))
    if current is not None:
        raise InputError(
            f"a current plan is for the objective changes, not {name}; to start from a valid "
            "plan, give it as initial"
        )
    return Request(objective, max_span)


def _endless_cells(instance: Instance) -> list[Hashable]:
    """List the cells that need channels and have no list of allowed ones."""
    rules, needy = instance._rules, np.flatnonzero(instance._graph.demands).tolist()
    return [instance.labels[v] for v in needy if not rules or rules.palette(v).is_endless]


def _current_rows(instance: Instance, current: Any) -> Ints:
    """Return the current plan as sorted rows (v, channel)."""
    if current is None:
        if instance._current is None:
            raise InputError(
                "the objective changes needs the current plan (--current; current= in Python)"
            )
        return np.unique(instance._current, axis=0)
    origin = os.fspath(current) if isinstance(current, str | os.PathLike) else "the current plan"
    try:
        lists, gone = split_plan(
            instance, colors_of(current, instance, allow_unknown=True), lowest=0
        )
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
    rows = [(v, channel) for v, own in enumerate(lists) for channel in dict.fromkeys(own)]
    return np.array(rows, dtype=np.int64).reshape(-1, 2)
