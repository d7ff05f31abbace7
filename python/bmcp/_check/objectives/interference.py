"""The objective `interference` adds up all that pairs, channels and moves cost."""

from bisect import bisect_left
from collections.abc import Callable

from ..._problem.costs import Amount
from ..._problem.instance import Instance
from ..network.cells import Cells
from ..rules.differences import channel_pairs, lie_apart
from ..rules.kind import Placements
from .objective import Current, Objective, Plan
from .payments import Payments

_ROWS_PER_BATCH = 100_000  # as Python integers, all of them would take gigabytes


def scaled_cost(instance: Instance, plan: Plan, current: Current) -> int:
    """Return the cost of a plan, which may be partial, in the integers of the instance's tables."""
    costs, total = instance._costs, 0
    if costs is None:
        return 0
    for start in range(0, len(costs.soft), _ROWS_PER_BATCH):
        for u, v, distance, cost in costs.soft[start : start + _ROWS_PER_BATCH].tolist():
            others = plan[v]
            for at, channel in enumerate(plan[u]):
                first = at + 1 if u == v else bisect_left(others, channel - distance + 1)
                total += cost * (bisect_left(others, channel + distance) - first)
    for u, v, *run, cost in costs.differences.tolist():
        total += cost * sum(
            lie_apart(run, a, b) for a, b in channel_pairs(plan[u], plan[v], u == v)
        )
    total += sum(cost for v, channel, cost in costs.of_channels.tolist() if channel in plan[v])
    for v, on_air in current.items():
        total += int(costs.of_moves[v]) * len(on_air.difference(plan[v]))
    return int(total)


def _value_of(instance: Instance, plan: Plan, current: Current) -> Amount:
    scaled = scaled_cost(instance, plan, current)
    return instance._costs.amount(scaled) if instance._costs else scaled


def _least_value(cells: Cells) -> Callable[[Placements], Amount]:
    payments = Payments(cells.instance, cells.vertices, cells.current)
    without_demand = {cell for cell, demand in enumerate(cells.demands) if not demand}

    def least_value(placements: Placements) -> Amount:
        total = sum(cost for _, _, cost in payments.by_pair(placements))
        for cell, own in placements.items():
            total += payments.for_channels(cell, own) + payments.for_moves(cell, own)
        total += sum(payments.for_moves(cell, ()) for cell in without_demand - placements.keys())
        return payments.costs.amount(total)

    return least_value


INTERFERENCE = Objective(
    name="interference",
    goal="the least interference",
    value_of=_value_of,
    base_of=lambda cells: 0,
    kinds=("rules", "sat", "parts"),
    least_value=_least_value,
    uses_costs=True,
)
