"""The objective `span` is the highest channel used."""

from ..._problem.instance import Instance
from ..network.cells import Cells
from .objective import Current, Objective, Plan


def span_of(plan: Plan) -> int:
    return max((own[-1] for own in plan if own), default=0)


def _value_of(instance: Instance, plan: Plan, current: Current) -> int:
    return span_of(plan)


def _highest_fixed_channel(cells: Cells) -> int:
    return max(cells.fixed_channels(), default=0)


SPAN = Objective(
    name="span",
    goal="the least span",
    value_of=_value_of,
    base_of=_highest_fixed_channel,
    kinds=("rules", "relaxed", "band", "search", "sat", "ruler"),
    is_span=True,
)
