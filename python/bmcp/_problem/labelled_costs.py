"""Takes costs as Python users write them, by label."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from .._base.errors import InputError, require_whole, shorten
from .._base.limits import MAX_SEPARATION
from .channel_lists import as_channel
from .costs_builder import CostsBuilder, as_cost
from .labelled import Cells, rows_of


def add_soft_separations(costs: CostsBuilder, cells: Cells, given: Any) -> None:
    form = "soft separations must list (cell, cell, distance, cost)"
    known: dict[tuple[type, Any], Decimal] = {}  # most costs repeat, and checking one is slow
    for row in rows_of(given, 4, form):
        u, v, distance, value = row
        if type(distance) is not int or not 0 <= distance <= MAX_SEPARATION:
            distance = require_whole(distance, f"the distance in {shorten(row)}", 0, MAX_SEPARATION)
        cost = known.get((type(value), value)) if isinstance(value, int | float) else None
        if cost is None:
            cost = known[type(value), value] = as_cost(value, f"the cost in {shorten(row)}")
        what = "soft separations"
        costs.add_soft(cells.number(u, what), cells.number(v, what), distance, cost)


def add_channel_costs(costs: CostsBuilder, cells: Cells, given: Any) -> None:
    """Each cell maps to a mapping from channel to cost, or to such pairs."""
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"channel costs must map cells to theirs, not {shorten(given)}")
    for label, own in (given or {}).items():
        v, what = cells.number(label, "channel costs"), f"the channel costs of {shorten(label)}"
        pairs = list(own.items()) if hasattr(own, "items") else own
        for channel, cost in rows_of(pairs, 2, f"{what} must list (channel, cost)"):
            costs.add_channel(v, as_channel(channel, what), as_cost(cost, f"one of {what}"))


def add_move_costs(costs: CostsBuilder, cells: Cells, given: Any) -> None:
    """Take one cost for every cell, or a mapping by cell."""
    if hasattr(given, "items"):
        for label, cost in given.items():
            what = f"the move cost of {shorten(label)}"
            costs.add_move(cells.number(label, "move costs"), as_cost(cost, what))
    elif given is not None:
        cost = as_cost(given, "the move cost")
        for v in range(len(cells)):
            costs.add_move(v, cost)
