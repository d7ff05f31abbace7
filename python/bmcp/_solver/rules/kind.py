"""What the solver must know of a kind of rule. Every default is the safe one."""

from collections.abc import Iterator
from typing import Generic, NamedTuple, TypeVar

from ..._problem.graph import Bools, Ints
from ..._problem.placed import Placed, Placement
from ..._problem.rules import Kind

Nogood = tuple[Placement, ...]  # no plan may have all of these placements

_Kind = TypeVar("_Kind", bound=Kind)


class Reach(NamedTuple):
    """A gap between channels above the landmark may shrink by multiples of the period, as long as
    it stays wider than the distance. That changes nothing for these rules."""

    distance: int = 0
    period: int = 1
    landmark: int = 0


class Handler(Generic[_Kind]):
    survives_swaps = False
    """Whether two cells with equal lists and separations may trade channels. A swap heeds duplex
    pairs and conflicts by itself."""

    def __init__(self, kind: _Kind) -> None:
        self.kind = kind

    def reach(self) -> Reach | None:
        """Return None if no horizon holds. The band must then be finite."""
        return None

    def nogoods(self, placed: Placed, channels: Ints) -> Iterator[Nogood]:
        """Yield some that the plan has, unless it keeps the rules. Others like them may follow,
        on these `channels` of the band. The rules must not be such that more placements mend them.
        """
        return (violation.placements for violation in self.kind.violations(placed))

    def narrow(self, usable: Bools, channels: Ints, fixed: Placed) -> None:
        """Strike from each cell's list what the fixed channels rule out. That is never needed, but
        it must match the pair rules of the checker."""
