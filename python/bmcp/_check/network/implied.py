"""Checks the rows of `implied`: separations that follow from conflicts and duplex rules.

A row is checked by trying every pair of listed channels that would be closer. A pair is impossible
if it breaks a rule, or if it leaves no place for a duplex partner of one of its two cells. That
partner need not be a member. Every plan serves it together with its cell, so the row still holds
in every plan, but only for the channels that were tried.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from ..fields import integer, sequence
from .cells import Cells, Placement

MAX_IMPLIED_SEPARATION = 16


class Row(NamedTuple):
    u: int
    v: int
    separation: int


def read_rows(cells: Cells, members: list[int], claimed: Any) -> list[Row]:
    """Return the rows between two members. Nothing rests on the others."""
    inside, rows = set(members), []
    for entry in sequence(claimed, "the implied separations", 0, 2 * len(cells) ** 2):
        *ends, separation = sequence(entry, "each row", 3, 3)
        u, v = (integer(end, "an implied separation's cell", 0, len(cells) - 1) for end in ends)
        row = Row(u, v, integer(separation, "an implied separation", 1, MAX_IMPLIED_SEPARATION))
        if u != v and u in inside and v in inside:
            rows.append(row)
    return rows


def find_exception(
    cells: Cells, rows: Iterable[Row], list_of: Callable[[int], list[int]]
) -> str | None:
    """Describe two listed channels that go together although a row says that they are too close."""
    for u, v, separation in rows:
        others = list_of(v)
        for a in list_of(u):
            cells.deadline.check()
            first = bisect_left(others, a - separation + 1)
            end = bisect_left(others, a + separation)
            for b in others[first:end]:
                if _is_possible(cells, (u, a), (v, b)):
                    return (
                        f"a separation of {separation} is not implied: "
                        f"the channels {a} and {b} go together"
                    )
    return None


def _is_possible(cells: Cells, one: Placement, other: Placement) -> bool:
    if not cells.go_together(one, other):
        return False
    return any(
        all(_fit_in_one_plan(cells, p, q) for p in some for q in more)
        for some in _with_partner(cells, one)
        for more in _with_partner(cells, other)
    )


def _fit_in_one_plan(cells: Cells, one: Placement, other: Placement) -> bool:
    if one == other:
        return True
    needs_second_channel = one[0] == other[0]
    if needs_second_channel and cells.demands[one[0]] <= 1:
        return False
    return cells.go_together(one, other)


def _with_partner(cells: Cells, placement: Placement) -> list[list[Placement]]:
    """List the ways to place the cell's first duplex partner too. A partner whose channel is fixed
    needs no place, since it has shaped the cell's list already."""
    cell, channel = placement
    if not cells.duplex[cell] or not cells.left(cells.duplex[cell][0][0]):
        return [[placement]]
    partner, distance = cells.duplex[cell][0]
    channels = cells.usable_among(partner, sorted({channel - distance, channel + distance}))
    return [[placement, (partner, own)] for own in channels]
