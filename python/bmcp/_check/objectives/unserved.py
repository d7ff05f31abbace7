"""The objective `unserved` is the demand that a plan leaves without a channel."""

from ..._problem.instance import Instance
from .objective import Current, Objective, Plan


def _value_of(instance: Instance, plan: Plan, current: Current) -> int:
    return sum(instance.demands) - sum(map(len, plan))


UNSERVED = Objective(
    name="unserved",
    goal="the least unserved demand",
    value_of=_value_of,
    base_of=lambda cells: 0,
    kinds=("rules", "band", "search", "sat", "ruler"),
    is_partial=True,
)
