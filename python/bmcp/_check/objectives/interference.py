"""The objective `interference` adds up soft separations, channel costs and move costs."""

from bisect import bisect_left

from ..._problem.costs import Amount
from ..._problem.instance import Instance
from .objective import Current, Objective, Plan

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
    total += sum(cost for v, channel, cost in costs.of_channels.tolist() if channel in plan[v])
    for v, on_air in current.items():
        total += int(costs.of_moves[v]) * len(on_air.difference(plan[v]))
    return int(total)


def _value_of(instance: Instance, plan: Plan, current: Current) -> Amount:
    scaled = scaled_cost(instance, plan, current)
    return instance._costs.amount(scaled) if instance._costs else scaled


INTERFERENCE = Objective(
    name="interference",
    goal="the least interference",
    value_of=_value_of,
    base_of=lambda cells: 0,
    kinds=("rules",),
    uses_costs=True,
)
