"""The question that a result says it answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.errors import ColoringError, shorten
from .._base.limits import MAX_COLOR
from .._problem.costs import Amount
from .._problem.graph import Ints
from .._problem.instance import Instance
from .._problem.plan import to_lists
from .fields import Refusal, amount, integer
from .objectives import BY_NAME, SPAN, Objective


@dataclass(frozen=True)
class Question:
    objective: Objective = SPAN
    max_span: int | None = None
    current: dict[int, set[int]] = field(default_factory=dict)  # by vertex
    tolerate: Amount | None = None
    max_moves: int | None = None

    def current_rows(self) -> Ints:
        rows = sorted((v, channel) for v, own in self.current.items() for channel in own)
        return np.array(rows, dtype=np.int64).reshape(-1, 2)

    @property
    def top(self) -> int | None:
        """The top of the band. For the span, `max_span` is a question and no limit."""
        return None if self.objective.is_span else self.max_span

    @property
    def enough(self) -> int | None:
        """The value that is asked about, if there is one."""
        return self.max_span if self.objective.is_span else None


def posed(instance: Instance, question: Question) -> Instance:
    """Return the instance with all that the question makes hard."""
    return instance._posed(question.objective.uses_costs, question.tolerate)


def read_question(instance: Instance, claims: Mapping[str, Any]) -> Question:
    name, max_span = claims.get("objective", SPAN.name), claims.get("max_span")
    if not isinstance(name, str) or name not in BY_NAME:
        raise Refusal(f"the objective {shorten(name)} is unknown")
    if max_span is not None and (type(max_span) is not int or not 0 <= max_span <= MAX_COLOR):
        raise Refusal(f"max_span must be an integer from 0 to 2^61, not {shorten(max_span)}")
    objective = BY_NAME[name]
    tolerate = claims.get("tolerate")
    tolerate = None if tolerate is None else amount(tolerate, "tolerate")
    if (max_moves := claims.get("max_moves")) is not None:
        integer(max_moves, "max_moves", 0, 2**62)
        if not objective.uses_costs or claims.get("current") is None:
            raise Refusal("max_moves needs a current plan, and the objective interference or worst")
    has_current = objective.uses_costs and claims.get("current") is not None
    if not objective.counts_changes and not has_current:
        return Question(objective, max_span, tolerate=tolerate)
    try:
        lists = to_lists(instance, claims.get("current"), lowest=0)
    except ColoringError as error:
        raise Refusal(f"the current plan is not usable: {error}") from None
    current = {v: set(own) for v, own in enumerate(lists) if own}
    return Question(objective, max_span, current, tolerate, max_moves)
