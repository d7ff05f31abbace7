"""Hands a certificate of version 2, 5, 6 or 7 to the check for its kind (docs/proofs.md)."""

import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from ..._base.errors import shorten
from ..._base.limits import MAX_COLOR
from ..._problem.costs import Amount
from ..._problem.instance import Instance
from ..fields import Deadline, Refusal
from ..question import Question
from ..restated import about_changes
from ..subgraph import read_vertices
from .argument import Argument
from .cells import Cells
from .kinds import band, ranks, relaxed, ruler, rules, sat, search, sharing

# Each check returns the bound that it has established, which is infinite if no plan exists.
_CHECKS: dict[str, Callable[[Argument], Amount | float]] = {
    "rules": rules.bound,
    "relaxed": relaxed.bound,
    "sharing": sharing.bound,
    "band": band.bound,
    "search": search.bound,
    "sat": sat.bound,
    "ranks": ranks.bound,
    "ruler": ruler.bound,
}
_FORMULAS = {
    "relaxed": relaxed.clauses,
    "sharing": sharing.clauses,
    "sat": sat.clauses,
    "ranks": ranks.clauses,
}


def network_bound(
    instance: Instance,
    fields: dict[str, Any],
    question: Question,
    folder: Path | None,
    deadline: Deadline,
) -> Amount | float:
    """Return the bound that the certificate establishes, which is infinite if no plan exists."""
    argument = _read_argument(instance, fields, question, folder, deadline)
    reached = _CHECKS[fields["kind"]](argument)
    if argument.objective is question.objective:
        return reached
    if argument.objective.counts_changes:
        return math.inf if question.max_moves is not None and reached > question.max_moves else 0
    # The bound is on the span, so all that it can show is that the band is too narrow.
    return math.inf if reached > (MAX_COLOR if question.top is None else question.top) else 0


def network_clauses(
    instance: Instance, fields: dict[str, Any], question: Question
) -> Iterator[list[int]]:
    """Return the clauses that the certificate's LRAT proof starts from."""
    argument = _read_argument(instance, fields, question, None, Deadline(math.inf))
    if fields["kind"] not in _FORMULAS:
        raise Refusal("its kind has no formula")
    return _FORMULAS[fields["kind"]](argument)


def _read_argument(
    instance: Instance,
    fields: dict[str, Any],
    asked: Question,
    folder: Path | None,
    deadline: Deadline,
) -> Argument:
    # Each of these moves channels, which rules may forbid. They are sound only inside "inner".
    for name in ("mirror", "divisor", "clip"):
        if name in fields:
            raise Refusal(f"it uses a {name}, which does not hold where channels are restricted")
    kind = fields.get("kind")
    if not isinstance(kind, str) or kind not in _CHECKS:
        raise Refusal(f"its kind {shorten(kind)} is unknown in version {fields['version']}")
    fields, asked = about_changes(fields, asked)
    is_about_span = "span_bound" in fields
    question = Question() if is_about_span else asked
    if kind not in question.objective.kinds:
        raise Refusal(f"its kind does not bound the objective {question.objective.name}")
    vertices = read_vertices(instance, fields) if "vertices" in fields else []
    cells = Cells(instance, vertices, question.top, question.current, deadline)
    if is_about_span and asked.objective.is_partial:
        cells.demand_only_what_is_required()
    return Argument(fields, cells, question, folder, deadline)
