"""What every stage must know of an objective."""

from collections.abc import Callable
from dataclasses import dataclass

from ..graph import Graph, Ints


@dataclass(frozen=True)
class Objective:
    name: str
    value_of: Callable[[Graph, Ints, Ints], int]
    """The value of a coloring, given the rows (v, channel) of the current plan."""
    is_span: bool = False
    """Whether the value is the highest channel. Then it is a frequency, and `max_span` asks
    whether a value is enough. Otherwise `max_span` is the top of the band."""
    is_partial: bool = False
    """Whether a plan may leave demand unserved. Such an objective needs a finite band."""
    needs_current: bool = False
    """Whether the value depends on the plan that is on air."""
