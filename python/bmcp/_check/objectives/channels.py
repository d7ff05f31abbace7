"""The objective `channels` is the number of distinct channels used."""

from ..._problem.instance import Instance
from .objective import Current, Objective, Plan


def _value_of(instance: Instance, plan: Plan, current: Current) -> int:
    return len({channel for own in plan for channel in own})


CHANNELS = Objective(
    name="channels",
    goal="the fewest distinct channels",
    value_of=_value_of,
    base_of=lambda cells: len(cells.fixed_channels()),
    kinds=("rules", "sharing", "sat", "ranks"),
    counts_channels=True,
)
