"""Checks the field `nogoods`. Each is a set of placements, and adds the clause that a plan lacks
one of them.

No plan is lost by that if the placements break a rule by themselves. Under an objective of costs,
they may instead force the certificate's bound. Then only plans of at least that value are lost.
"""

from collections import defaultdict
from collections.abc import Iterator

from ..._base.limits import MAX_COLOR
from ..fields import Refusal, amount, integer, limited, sequence
from .argument import Argument
from .cells import Placement

_MAX_NOGOODS = 5_000_000
_MAX_PLACEMENTS = 10_000  # in one nogood


def read_nogoods(argument: Argument) -> Iterator[list[Placement]]:
    cells, fields, objective = argument.cells, argument.fields, argument.objective
    listed = limited(fields.get("nogoods", []), "the nogoods", 0, _MAX_NOGOODS)
    if listed and fields["version"] != 6:
        raise Refusal("nogoods need version 6")
    is_bounding = listed and fields.get("bound") is not None
    least_value = objective.least_value(cells) if objective.least_value and is_bounding else None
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
        is_dear = least_value and least_value(by_cell) >= amount(fields["bound"], "its bound")
        if not is_dear and not cells.are_excluded(dict(by_cell)):
            raise Refusal("a nogood neither breaks a rule nor forces the bound")
        yield placements
