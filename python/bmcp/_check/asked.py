"""The user of `check` may put a question of their own, such as what the plan on air costs."""

from collections.abc import Mapping
from typing import Any

from .._base.errors import InputError, require_choice, require_whole
from .._base.limits import OBJECTIVES
from .._base.notices import listed, warn
from .._problem.costs_builder import as_cost
from .._problem.graph import Ints
from .._problem.instance import Instance
from .._problem.plan import split_plan
from .._result.files import colors_of
from .objectives import BY_NAME, SPAN
from .question import Question, read_question


def weighs_costs(result: Any, objective: str | None, tolerate: Any = None) -> bool:
    """Whether the question is about costs. That decides how the instance's numbers are read, so a
    result file must have been `opened`, and the same reading of it must be checked."""

    def stated(field: str) -> Any:
        return result.get(field) if isinstance(result, Mapping) else getattr(result, field, None)

    name = stated("objective")
    if objective is not None:
        name = require_choice(objective, "objective", OBJECTIVES)
    uses_costs = isinstance(name, str) and BY_NAME.get(name, SPAN).uses_costs
    return uses_costs or tolerate is not None or stated("tolerate") is not None


def as_asked(
    instance: Instance,
    claims: Mapping[str, Any],
    objective: str | None,
    current: Any,
    tolerate: Any,
    max_moves: Any,
) -> Mapping[str, Any]:
    """Return the claims under the user's question. Those of a result are about its own question,
    so if that is another, only its plan is left."""
    asked: dict[str, Any] = {} if objective is None else {"objective": objective}
    if tolerate is not None:
        asked["tolerate"] = as_cost(tolerate, "the cost to tolerate")
    if max_moves is not None:
        asked["max_moves"] = require_whole(max_moves, "--max-moves", 0, 2**62)
    if current is not None:
        asked["current"] = _current_plan(instance, current)
    own = BY_NAME.get(objective or str(claims.get("objective")), SPAN)
    if own.uses_costs or own.counts_changes:
        if claims.get("current") is None and instance._current is not None:
            claims = {**claims, "current": _own_current_plan(instance, instance._current)}
    elif current is not None:
        raise InputError(f"a current plan is for changes, interference and worst, not {own.name}")
    if max_moves is not None and not (own.uses_costs and {**claims, **asked}.get("current")):
        raise InputError("--max-moves needs --current, and the objective interference or worst")
    if not asked:
        return claims
    if "status" not in claims:
        return {**claims, **asked}
    if read_question(instance, {**claims, **asked}) == read_question(instance, claims):
        return claims
    warn("the result answers another question than the one given, so only its plan is checked")
    kept = {key: claims[key] for key in ("colors", "objective", "current") if key in claims}
    return {**kept, **asked}


def _current_plan(instance: Instance, current: Any) -> dict[str, list[int]]:
    lists, gone = split_plan(instance, colors_of(current, instance, allow_unknown=True), lowest=0)
    if gone:
        warn(f"the current plan has cells that the network lacks: {listed(gone)}")
    return dict(zip(map(str, instance.labels), lists, strict=True))


def _own_current_plan(instance: Instance, rows: Ints) -> dict[str, list[int]]:
    plan: dict[str, list[int]] = {str(label): [] for label in instance.labels}
    for v, channel in rows.tolist():
        plan[str(instance.labels[v])].append(channel)
    return plan


def ignores_own_current_plan(instance: Instance, question: Question) -> bool:
    """Whether the instance's file has a current plan that would count, and the question has
    another one in its place."""
    objective, costs = question.objective, instance._costs
    has_move_costs = objective.uses_costs and costs is not None and costs.of_moves.any()
    does_count = objective.counts_changes or has_move_costs or question.max_moves is not None
    if instance._current is None or not does_count:
        return False
    asked = {(v, channel) for v, own in question.current.items() for channel in own}
    return asked != set(map(tuple, instance._current.tolist()))
