"""Adds up the parts of a certificate of version 4.

Every plan costs at least the floor of remainder.py. A part's *excess* is the least that its cells
cost beyond their share of that, by their own costs and the costs among them. Parts have no cell in
common, and no cost between them is negative. So their excesses add up.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..._base.errors import shorten
from ..._problem.costs import Amount
from ..._problem.instance import Instance
from ..fields import Deadline, Refusal, amount
from ..question import Question
from ..subgraph import read_vertices
from . import elimination, search, semidefinite
from .part import Part, read_parts
from .remainder import Remainder

# Each check raises a Refusal unless the part has at least this excess.
_CHECKS: dict[str, Callable[[Part, int], None]] = {
    "search": search.require_excess,
    "elimination": elimination.require_excess,
    "semidefinite": semidefinite.require_excess,
}


def require_interference(
    instance: Instance,
    fields: dict[str, Any],
    question: Question,
    bound: Amount,
    deadline: Deadline,
) -> None:
    if "parts" not in question.objective.kinds or fields.get("kind") != "parts":
        raise Refusal("version 4 has only the kind parts, for the objective interference")
    remainder = Remainder(instance, question, deadline)
    parts = read_parts(instance, fields.get("parts"), remainder)
    named = read_vertices(instance, fields) if "vertices" in fields else []
    if not set(named) <= {v for part in parts for v in part.cells}:
        raise Refusal("it names a cell that is in none of its parts")

    def scaled(cost: Amount) -> int:
        """Every plan costs a whole number of the last decimal place, so a bound rounds up."""
        return math.ceil(Fraction(cost) * Fraction(10) ** remainder.costs.places)

    excesses = [scaled(amount(part.fields.get("excess"), "an excess")) for part in parts]
    if remainder.floor + sum(excesses) < scaled(bound):
        raise Refusal("its parts add up to less than its bound")
    for part, excess in zip(parts, excesses, strict=True):
        kind = part.fields.get("kind")
        if not isinstance(kind, str) or kind not in _CHECKS:
            raise Refusal(f"the kind {shorten(kind)} of one of its parts is unknown")
        _CHECKS[kind](part, excess)
