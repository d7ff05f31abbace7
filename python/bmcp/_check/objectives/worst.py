"""The objective `worst` is the most that one cell's channels and pairs cost."""

from collections import Counter
from collections.abc import Callable

from ..._problem.costs import Amount
from ..._problem.instance import Instance
from ..network.cells import Cells
from ..rules.kind import Placements
from .objective import Current, Objective, Plan
from .payments import Payments


def _largest_load(payments: Payments, placements: Placements) -> Amount:
    loads = Counter({cell: payments.for_channels(cell, own) for cell, own in placements.items()})
    for u, v, cost in payments.by_pair(placements):
        for cell in {u, v}:
            loads[cell] += cost
    return payments.costs.amount(max(loads.values(), default=0))


def _value_of(instance: Instance, plan: Plan, current: Current) -> Amount:
    return _largest_load(Payments(instance, range(len(plan)), []), dict(enumerate(plan)))


def _least_value(cells: Cells) -> Callable[[Placements], Amount]:
    payments = Payments(cells.instance, cells.vertices, cells.current)
    return lambda placements: _largest_load(payments, placements)


WORST = Objective(
    name="worst",
    goal="the least worst load",
    value_of=_value_of,
    base_of=lambda cells: 0,
    kinds=("rules", "sat"),
    least_value=_least_value,
    uses_costs=True,
)
