"""Checks the separations that a certificate says follow from conflicts and duplex rules, by trying
every pair of channels that would be closer."""

from bisect import bisect_left
from collections.abc import Callable
from typing import Any

from ..fields import Refusal, integer, sequence
from .cells import Cells, Placement

_MAX_SEPARATION = 16

Separations = dict[int, dict[int, int]]


def separations_among(
    cells: Cells, members: list[int], claimed: Any, lists: Callable[[int], list[int]]
) -> Separations:
    """The members' own separations, raised to the `claimed` rows (cell, cell, separation). `lists`
    gives the channels in question."""
    inside = set(members)
    found = {u: {v: d for v, d in cells.separations[u].items() if v in inside} for u in members}
    for row in sequence(claimed, "the implied separations", 0, len(members) ** 2 + len(cells) ** 2):
        u, v = (
            integer(end, "an implied separation's cell", 0, len(cells) - 1)
            for end in sequence(row, "each row", 3, 3)[:2]
        )
        separation = integer(row[2], "an implied separation", 1, _MAX_SEPARATION)
        if u == v or u not in inside or v not in inside:
            continue  # it concerns other members of the certificate, and nothing rests on it here
        others = lists(v)
        for a in lists(u):
            for b in others[
                bisect_left(others, a - separation + 1) : bisect_left(others, a + separation)
            ]:
                if _is_possible(cells, (u, a), (v, b)):
                    raise Refusal(
                        f"a separation of {separation} is not implied: the channels {a} and {b} go "
                        "together"
                    )
        found[u][v] = found[v][u] = max(separation, found[u].get(v, 0))
    return found


def _is_possible(cells: Cells, one: Placement, other: Placement) -> bool:
    if not cells.go_together(one, other):
        return False
    return any(
        all(
            p == q or (cells.go_together(p, q) and (p[0] != q[0] or cells.demands[p[0]] > 1))
            for p in some
            for q in more
        )
        for some in _with_partner(cells, one)
        for more in _with_partner(cells, other)
    )


def _with_partner(cells: Cells, placement: Placement) -> list[list[Placement]]:
    """The ways to place the cell's first duplex partner too. A pair is served whole or not at
    all."""
    cell, channel = placement
    if not cells.duplex[cell] or not cells.left(cells.duplex[cell][0][0]):
        return [[placement]]
    partner, distance = cells.duplex[cell][0]
    channels = cells.usable_among(partner, sorted({channel - distance, channel + distance}))
    return [[placement, (partner, own)] for own in channels]
