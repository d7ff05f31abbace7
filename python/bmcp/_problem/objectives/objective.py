"""What every stage must know of an objective."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from ..costs import Costs
from ..graph import Graph, Ints


class Terms(Protocol):
    """What a value may depend on, beside the plan."""

    @property
    def current(self) -> Ints:
        """The plan on air, as rows (v, channel)."""

    @property
    def costs(self) -> Costs | None: ...


@dataclass(frozen=True)
class Objective:
    name: str
    value_of: Callable[[Graph, Ints, Terms], int]
    """The value of a coloring. A cost is in the integers of `Costs`."""
    is_span: bool = False
    """Whether the value is the highest channel. Then it is a frequency, and `max_span` asks
    whether a value is enough. Otherwise `max_span` is the top of the band."""
    is_partial: bool = False
    """Whether a plan may leave demand unserved."""
    needs_finite_band: bool = False
    """Whether the value could always be 0 in an endless band."""
    takes_current: bool = False
    """Whether the value may depend on the plan that is on air."""
    needs_current: bool = False
    """Whether it means nothing without that plan."""
    uses_costs: bool = False
    """Whether the value is a cost. For any other objective, soft separations are hard."""

    def unit_of_value(self, unit: str | None) -> str | None:
        """Only the span is a frequency. The other objectives count."""
        return unit if self.is_span else None

    def enough(self, max_span: int | None) -> int | None:
        """Return the value at which any plan answers the question."""
        return max_span if self.is_span else None

    def band_top(self, max_span: int | None) -> int | None:
        return None if self.is_span else max_span

    def reads_costs(self, tolerate: object) -> bool:
        """Whether the bare numbers of a table are costs. A cost to tolerate says that they are."""
        return self.uses_costs or tolerate is not None
