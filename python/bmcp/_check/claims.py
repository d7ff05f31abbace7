"""What a result claims: whether its figures and status agree with its plan and with each other, and
which lower bound a certificate would have to prove for all of it to hold."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from .._base.errors import shorten
from .._problem.costs import Amount
from .fields import Refusal, amount
from .question import Question


def claimed_bound(
    claims: Mapping[str, Any], question: Question, span: int | None, value: Amount | None
) -> Amount | float:
    """Return the bound that the claims need, which is infinite if they say that no plan exists.
    `span` and `value` are None without a plan."""
    for name, actual in (("span", span), ("value", value)):
        stated = claims.get(name, actual)
        if stated != (
            float(actual) if type(stated) is float and isinstance(actual, Decimal) else actual
        ):
            found = "there is no plan" if actual is None else f"the plan has {name} {actual}"
            if name == "value" and question.objective.uses_costs and question.current:
                found += " with the current plan; if it was made with --move-cost, repeat that flag"
            raise Refusal(f"the {name} is claimed to be {shorten(stated)}, but {found}")
    lower: Amount = claims.get("lower_bound", 0)
    status = claims.get("status")
    is_number = type(lower) is int and 0 <= lower <= 2**62
    if question.objective.uses_costs:
        lower, is_number = amount(lower, "the lower bound"), True
    if not is_number or (value is not None and lower > value):
        found = "" if value is None else f": the plan has {question.objective.value_name} {value}"
        raise Refusal(f"the lower bound {shorten(lower)} is false{found}")

    limit = question.enough
    fits = value is not None and (limit is None or value <= limit)
    if status in (None, "unknown") or (status == "feasible" and fits):
        return lower
    if status == "optimal" and fits and ("lower_bound" not in claims or lower == value):
        return value or 0
    if status == "infeasible" and limit is not None and lower > limit:
        return lower
    if status == "infeasible" and value is None:
        return math.inf if limit is None else limit + 1
    raise Refusal(f"the status {shorten(status)} is false: the bounds are {lower} and {value}")
