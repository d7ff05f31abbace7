"""The question that a result says it answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .._base.errors import ColoringError, shorten
from .._base.limits import OBJECTIVES
from .._problem.instance import Instance
from .._problem.plan import to_lists
from .fields import Refusal


@dataclass(frozen=True)
class Question:
    objective: str = "span"
    max_span: int | None = None
    current: dict[int, set[int]] = field(default_factory=dict)  # by vertex

    @property
    def top(self) -> int | None:
        """Of the band. For the span, `max_span` is a question and no limit."""
        return None if self.objective == "span" else self.max_span


def read_question(instance: Instance, claims: Mapping[str, Any]) -> Question:
    objective, max_span = claims.get("objective", "span"), claims.get("max_span")
    if not isinstance(objective, str) or objective not in OBJECTIVES:
        raise Refusal(f"the objective {shorten(objective)} is unknown")
    if max_span is not None and type(max_span) is not int:
        raise Refusal(f"max_span must be an integer, not {shorten(max_span)}")
    if objective != "changes":
        return Question(objective, max_span)
    try:
        lists = to_lists(instance, claims.get("current"), lowest=0)
    except ColoringError as error:
        raise Refusal(f"the current plan is not usable: {error}") from None
    return Question(objective, max_span, {v: set(own) for v, own in enumerate(lists) if own})
