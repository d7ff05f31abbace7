"""The objective `changes` counts the (cell, channel) pairs of the current plan that a plan
lacks."""

from ..._problem.instance import Instance
from ..network.cells import Cells
from .objective import Current, Objective, Plan


def _value_of(instance: Instance, plan: Plan, current: Current) -> int:
    return sum(len(on_air.difference(plan[v])) for v, on_air in current.items())


def _lost_in_every_plan(cells: Cells) -> int:
    """Count the current channels that are neither fixed nor on their cell's list."""
    return sum(
        len(on_air.difference(cells.fixed[cell], cells.usable_current(cell)))
        for cell, on_air in enumerate(cells.current)
    )


CHANGES = Objective(
    name="changes",
    goal="the fewest changes",
    value_of=_value_of,
    base_of=_lost_in_every_plan,
    kinds=("rules", "sat"),
    counts_changes=True,
)
