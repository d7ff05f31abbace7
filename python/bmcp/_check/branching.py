"""Checks a certificate of version 4, which bounds the interference by an exhaustive search.

The search starts from the fixed channels, and gives the cells their other channels in the
certificate's `order`, each cell's in increasing order. Every plan is reached on some branch. A
cell's *options* are the channels that it could still take, each with what it would add to the cost.
Further channels can only forbid options or make them dearer. So a branch may be dropped once its
cost so far, plus every cell's cheapest options, reaches the bound. The order claims nothing.
"""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from heapq import nsmallest
from typing import Any

from .._base.limits import MAX_COLOR
from .._problem.costs import Amount, Costs
from .._problem.instance import Instance
from .._problem.rules import Rules
from .fields import Deadline, LimitPassed, Refusal, integer, sequence
from .objectives.interference import scaled_cost
from .question import Question

Options = dict[int, dict[int, int]]  # by cell and channel: what taking it adds to the cost

_MAX_OPTIONS = 20_000_000
_MAX_DEPTH = 200


def require_interference(
    instance: Instance,
    fields: dict[str, Any],
    question: Question,
    bound: Amount,
    deadline: Deadline,
) -> None:
    if not question.objective.uses_costs or fields.get("kind") != "branching":
        raise Refusal("version 4 has only the kind branching, for the objective interference")
    if fields.get("vertices"):
        raise Refusal("its kind is about the whole instance, and names no cells")
    listed = sequence(fields.get("order"), "the order", 0, len(instance))
    order = [integer(v, "each cell of the order", 0, len(instance) - 1) for v in listed]
    if len(set(order)) < len(order):
        raise Refusal("its order has a cell twice")
    if bound > 0:
        _Search(instance, question, order, bound, deadline).run()


class _Search:
    def __init__(
        self,
        instance: Instance,
        question: Question,
        order: list[int],
        bound: Amount,
        deadline: Deadline,
    ) -> None:
        self._instance, self._question, self._deadline = instance, question, deadline
        self._rules = instance._rules or Rules.none(len(instance))
        self._costs = instance._costs or Costs.none(len(instance))
        self._bound = Fraction(Decimal(bound)) * 10**self._costs.places
        self._fixed: list[list[int]] = [[] for _ in instance.labels]
        for v, channel in self._rules.fixed.tolist():
            self._fixed[v].append(channel)
        self._left = [w - len(own) for w, own in zip(instance.demands, self._fixed, strict=True)]
        self._slots = [v for v in order for _ in range(self._left[v])]
        if len(self._slots) > _MAX_DEPTH:
            raise LimitPassed(f"its order has more than the limit of {_MAX_DEPTH} channels")
        placed = {*order, *(v for v, own in enumerate(self._fixed) if own)}
        self._near = _by_cell(placed, self._soft_rows())
        self._apart = _by_cell(placed, instance._graph.each_edge())
        self._duplex = _by_cell(placed, iter(self._rules.duplex.tolist()))
        self._conflicts: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
        for u, a, v, b in self._rules.conflicts.tolist() if placed else ():
            self._conflicts[u, a].append((v, b))
            self._conflicts[v, b].append((u, a))

    def _soft_rows(self) -> Iterator[list[int]]:
        for start in range(0, len(self._costs.soft), 100_000):
            yield from self._costs.soft[start : start + 100_000].tolist()

    def run(self) -> None:
        """Every current channel that is not fixed is charged as given up. Keeping it earns that
        back. The fixed channels may break a rule, but then there is no plan to bound."""
        options = self._first_options()
        for v, own in enumerate(self._fixed):
            for channel in own:
                self._deadline.check()
                options.update(self._changed_by(options, v, channel))
        self._visit(options, 0, scaled_cost(self._instance, self._fixed, self._question.current))

    def _first_options(self) -> Options:
        top = MAX_COLOR if self._question.top is None else self._question.top
        needy = [v for v, left in enumerate(self._left) if left > 0]
        most = _MAX_OPTIONS // max(len(needy), 1)
        lists = {
            n: self._rules.palettes[n].channels(top, most + 1).tolist()
            for n in set(self._rules.palette_of[needy].tolist())
        }
        if any(len(own) > most for own in lists.values()):
            raise LimitPassed(f"its cells have more than the limit of {_MAX_OPTIONS:,} options")
        options = {v: dict.fromkeys(lists[self._rules.palette_of[v]], 0) for v in needy}
        refunds = (
            (v, channel, -int(self._costs.of_moves[v]))
            for v, on_air in self._question.current.items()
            for channel in on_air
        )
        for v, channel, cost in (*self._costs.of_channels.tolist(), *refunds):
            if channel in options.get(v, ()):
                options[v][channel] += cost
        return options

    def _changed_by(self, options: Options, v: int, channel: int) -> Options:
        """Return new options for the cells that this channel of v concerns."""
        changed: Options = {}

        def of(u: int) -> dict[int, int]:
            if u in options and u not in changed:
                changed[u] = dict(options[u])
            return changed.get(u, {})

        for u, distance, cost in self._near[v]:
            for other in (own := of(u)):
                own[other] += cost * (abs(other - channel) < distance)
        cosite = int(self._instance._graph.cosite[v])
        forbidden = list(self._conflicts.get((v, channel), ()))
        for u, separation in (*self._apart[v], (v, cosite)):
            forbidden += [(u, other) for other in of(u) if abs(other - channel) < separation]
        for u, distance in self._duplex[v]:
            forbidden += [(u, other) for other in of(u) if abs(other - channel) != distance]
        for u, other in forbidden:
            of(u).pop(other, None)
        return changed

    def _visit(self, options: Options, depth: int, cost: int) -> None:
        self._deadline.check()
        least = cost
        for v, own in options.items():
            if len(own) < self._left[v]:
                return
            least += sum(nsmallest(self._left[v], own.values()))
        if least >= self._bound:
            return
        if depth == len(self._slots):
            raise Refusal("a branch of its search stays below its bound")
        v = self._slots[depth]
        self._left[v] -= 1
        for channel, added in options[v].items():
            after = {**options, **self._changed_by(options, v, channel)}
            after[v] = {other: own for other, own in after[v].items() if other > channel}
            if not self._left[v]:
                del after[v]
            self._visit(after, depth + 1, cost + added)
        self._left[v] += 1


def _by_cell(cells: set[int], rows: Iterator[list[int]]) -> dict[int, list[list[int]]]:
    """File each row (u, v, ...) under both its ends as (other end, ...), for these cells."""
    found: dict[int, list[list[int]]] = {v: [] for v in cells}
    for u, v, *rest in rows if cells else ():
        for own, other in {(u, v), (v, u)}:
            if own in found:
                found[own].append([other, *rest])
    return found
