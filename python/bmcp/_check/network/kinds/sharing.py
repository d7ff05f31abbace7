"""The kind `sharing` bounds the number of distinct channels by a chromatic number.

Numbering the channels of a plan in order gives a coloring of the graph in which two cells are
adjacent if they cannot share a channel. With twins, the number of channels is also even.
"""

from collections.abc import Iterator

from ...._problem.graph import Graph
from ...fields import Refusal
from ..argument import Argument
from ..inner import graph_of, inner_bound, inner_clauses
from ..scope import Scope
from ..twins import read_twins


def bound(argument: Argument) -> float:
    colors = inner_bound(argument, _graph(argument))
    return colors + colors % 2 if read_twins(argument) else colors


def clauses(argument: Argument) -> Iterator[list[int]]:
    return inner_clauses(argument, _graph(argument))


def _graph(argument: Argument) -> Graph:
    cells, fields = argument.cells, argument.fields
    separations = dict(enumerate(cells.separations))
    if fields.get("whole") is True:
        if "even" in fields:
            raise Refusal("it has both whole and even")
        members, demands = list(range(len(cells))), cells.demands
    else:
        members = argument.members()
        demands = [cells.left(cell) for cell in members]
        if fields.get("implied", []) != []:
            separations = Scope(argument, members).separations()
    place = {cell: at for at, cell in enumerate(members)}
    apart = {place[u]: {place[v]: 1 for v in separations[u] if v in place} for u in members}
    return graph_of(demands, [1] * len(members), apart)
