"""What the checker must know of an objective."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from ..._problem.costs import Amount
from ..._problem.instance import Instance
from ..network.cells import Cells
from ..rules.kind import Placements

Plan = list[list[int]]  # the increasing channels of each cell, in the order of the labels
Current = Mapping[int, set[int]]  # the channels on air, by cell number


@dataclass(frozen=True)
class Objective:
    name: str
    goal: str
    """How a verdict names the best value, such as "the fewest changes"."""
    value_of: Callable[[Instance, Plan, Current], Amount]
    base_of: Callable[[Cells], int]
    """The value that the fixed channels and the lists of some cells force by themselves."""
    kinds: tuple[str, ...]
    """The kinds of certificate for networks that may bound this objective."""
    is_span: bool = False
    """Whether the value is the highest channel. Then `max_span` asks about the value, and
    otherwise it is the top of the band."""
    is_partial: bool = False
    """Whether a plan may give a cell fewer channels than its demand."""
    counts_changes: bool = False
    """Whether the value counts the channels of a current plan that a plan lacks."""
    uses_costs: bool = False
    """Whether the value is a cost. It may then have decimals, and depend on a current plan."""
    least_value: Callable[[Cells], Callable[[Placements], Amount]] | None = None
    """It prepares a function that gives the least value of any plan with some placements."""
    counts_channels: bool = False
    """Whether the value counts the distinct channels of a plan."""

    @property
    def value_name(self) -> str:
        return "span" if self.is_span else "value"
