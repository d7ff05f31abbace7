"""The words of a verdict. A proof answers one question, so its verdict states all of it."""

import math

from .._problem.costs import Amount, plain_digits
from .._problem.instance import Instance
from .._problem.units import with_unit
from .._result.text import value_text
from .question import Question


class Wording:
    """Puts a question, and the values that answer it, into words."""

    def __init__(self, instance: Instance, question: Question) -> None:
        self._unit, self._question = instance.unit, question
        self._has_soft = instance._costs is not None and len(instance._costs.pair_costs) > 0

    def value(self, value: Amount | float) -> str:
        unit = self._unit if self._question.objective.is_span else None
        return value_text(int(value) if isinstance(value, float) else value, unit)

    def band(self) -> str:
        """Return the words for the top of the band, with a space in front, or nothing."""
        if (top := self._question.max_span) is None:
            return ""
        return f" up to {with_unit(top, self._unit)}" if self._unit else f" up to channel {top}"

    def question(self) -> str:
        tolerate = self._question.tolerate
        if tolerate is not None:
            return (
                f"{self._aim()}, where no two channels may cost more than {plain_digits(tolerate)}"
            )
        is_strict = self._has_soft and not self._question.objective.uses_costs
        return self._aim() + ", with the soft separations as hard ones" * is_strict

    def _aim(self) -> str:
        objective, current = self._question.objective, self._question.current
        if self._question.enough is not None:
            return f"whether there is a plan{self.band()}"
        origin = ""
        if objective.counts_changes or current:
            channels = _counted(sum(map(len, current.values())), "channel")
            size = f"{channels} in {_counted(len(current), 'cell')}"
            link = "to" if objective.counts_changes else "given"
            origin = f" {link} the result's current plan ({size})"
        if (most := self._question.max_moves) is not None:
            origin += f" with at most {_counted(most, 'move')}"
        return f"{objective.goal}{origin}{self.band() or ', in any channels that the rules allow'}"

    def plan(self, span: int | None, value: Amount | None) -> str:
        if span is None:
            return "the result has no plan"
        objective = self._question.objective
        more = "" if objective.is_span else f" and {objective.name} {self.value(value or 0)}"
        return f"the plan is valid with span {with_unit(span, self._unit)}{more}"

    def claim(self, bound: Amount | float) -> str:
        if bound == math.inf:
            return f"that there is no plan{self.band()}"
        return f"the lower bound {self.value(bound)}"

    def proof(self, bound: Amount | float, value: Amount | None) -> str:
        objective, top = self._question.objective, self._question.enough
        if bound == math.inf:
            if self._question.max_moves is not None:
                return "none exists within the budget of moves"
            return f"none exists: there is no plan{self.band()}" if self.band() else "none exists"
        if bound == value:
            return "it is optimal"
        is_refuted = top is not None and bound > top
        answer = f", so there is no plan{self.band()}" if is_refuted else ""
        if value is None and not is_refuted:
            answer = ", which leaves open whether there is a plan"
        return f"no {objective.value_name} below {self.value(bound)} is possible{answer}"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
