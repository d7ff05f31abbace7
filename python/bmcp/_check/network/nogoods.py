"""Checks the field `nogoods`. Each is a set of placements, and adds the clause that a plan lacks
one of them.

No plan is lost by that if the placements break a rule by themselves, or force more moves than the
question allows. Under an objective of costs, they may instead force the certificate's bound. Then
only plans of at least that value are lost.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from ..._base.limits import MAX_COLOR
from ..fields import Refusal, amount, integer, limited, sequence
from ..rules.kind import Placements
from .argument import Argument
from .cells import Placement

_MAX_NOGOODS = 5_000_000
_MAX_PLACEMENTS = 10_000  # in one nogood


def read_nogoods(argument: Argument) -> Iterator[list[Placement]]:
    cells, fields, objective = argument.cells, argument.fields, argument.objective
    listed = limited(fields.get("nogoods", []), "the nogoods", 0, _MAX_NOGOODS)
    if listed and fields["version"] < 6:
        raise Refusal("nogoods need version 6")
    is_bounding = listed and fields.get("bound") is not None
    least_value = objective.least_value(cells) if objective.least_value and is_bounding else None
    is_over_budget, demands = _test_of_budget(argument), cells.instance.demands
    for entry in listed:
        numbers = sequence(entry, "a nogood", 0, 2 * _MAX_PLACEMENTS)
        if len(numbers) % 2:
            raise Refusal("a nogood must list a channel after each cell")
        placements = [
            (
                integer(cell, "a nogood's cell", 0, len(cells) - 1),
                integer(channel, "a nogood's channel", 0, MAX_COLOR),
            )
            for cell, channel in zip(numbers[::2], numbers[1::2], strict=True)
        ]
        if placements != sorted(set(placements)):
            raise Refusal("the placements of a nogood must increase")
        by_cell = defaultdict(list)
        for cell, channel in placements:
            by_cell[cell].append(channel)
        # Testing a nogood then takes no longer than testing a plan.
        if any(len(own) > demands[cells.vertices[cell]] for cell, own in by_cell.items()):
            raise Refusal("a nogood gives a cell more channels than its demand")
        is_dear = least_value and least_value(by_cell) >= amount(fields["bound"], "its bound")
        if not is_dear and not is_over_budget(by_cell) and not cells.are_excluded(dict(by_cell)):
            raise Refusal("a nogood neither breaks a rule nor forces the bound")
        yield placements


def _test_of_budget(argument: Argument) -> Callable[[Placements], bool]:
    """Each slot that is not placed may still keep a current channel."""
    question, demands = argument.question, argument.cells.instance.demands

    def moves_of(v: int, own: Sequence[int]) -> int:
        unplaced = max(0, demands[v] - len(own))
        return max(0, len(question.current.get(v, set()).difference(own)) - unplaced)

    in_any_plan = sum(moves_of(v, ()) for v in question.current)

    def is_over_budget(placements: Placements) -> bool:
        placed = ((argument.cells.vertices[cell], own) for cell, own in placements.items())
        moves = in_any_plan + sum(moves_of(v, own) - moves_of(v, ()) for v, own in placed)
        return question.max_moves is not None and moves > question.max_moves

    return is_over_budget
