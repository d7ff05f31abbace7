"""The user of `check` may put a question of their own, such as what the plan on air costs."""

from collections.abc import Mapping
from typing import Any

from .._base.errors import InputError, require_choice
from .._base.limits import OBJECTIVES
from .._base.notices import listed, warn
from .._problem.costs_builder import as_cost
from .._problem.instance import Instance
from .._problem.plan import split_plan
from .._result.files import colors_of
from .objectives import BY_NAME, SPAN
from .question import read_question


def weighs_costs(result: Any, objective: str | None) -> bool:
    """Whether the question is about costs. That decides how the instance's numbers are read, so a
    result file must have been `opened`, and the same reading of it must be checked."""
    if objective is not None:
        return BY_NAME[require_choice(objective, "objective", OBJECTIVES)].uses_costs
    name = (
        result.get("objective")
        if isinstance(result, Mapping)
        else getattr(result, "objective", None)
    )
    return isinstance(name, str) and BY_NAME.get(name, SPAN).uses_costs


def as_asked(
    instance: Instance,
    claims: Mapping[str, Any],
    objective: str | None,
    current: Any,
    tolerate: Any,
) -> Mapping[str, Any]:
    """Return the claims under the user's question. Those of a result are about its own question,
    so if that is another, only its plan is left."""
    asked: dict[str, Any] = {} if objective is None else {"objective": objective}
    if tolerate is not None:
        asked["tolerate"] = as_cost(tolerate, "the cost to tolerate")
    if current is not None:
        asked["current"] = _current_plan(instance, current)
    if not asked:
        return claims
    own = BY_NAME.get(objective or str(claims.get("objective")), SPAN)
    if own.uses_costs or own.counts_changes:
        if "current" not in asked and "current" not in claims and instance._current is not None:
            asked["current"] = {str(label): [] for label in instance.labels}
            for v, channel in instance._current.tolist():
                asked["current"][str(instance.labels[v])].append(channel)
    elif current is not None:
        raise InputError(f"a current plan is for changes and interference, not {own.name}")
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
