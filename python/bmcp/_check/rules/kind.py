"""What the checker must know of a kind of rule. Every default is the safe one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from ..._problem.graph import Bools, Ints
from ..._problem.rules import Kind
from ..._problem.units import with_unit

Placements = Mapping[int, Sequence[int]]  # the increasing channels of some cells
Wanted = Callable[[Ints, Ints], Bools]  # it picks among pairs of cells

_Kind = TypeVar("_Kind", bound=Kind)


class Names(NamedTuple):
    labels: Sequence[Hashable]
    unit: str | None = None

    def shown(self, channel: int) -> str:
        return with_unit(channel, self.unit)


class PairRule(NamedTuple):
    u: int
    v: int
    forbids: Callable[[Ints, Ints], Bools]  # for channels of u and of v, which broadcast


class Reach(NamedTuple):
    """Above the landmark, a gap between channels may shrink by multiples of the period for as long
    as it stays at least this wide. A plan that keeps the rules still does so then."""

    gap: int = 1
    period: int = 1
    landmark: int = 0


class Test(ABC, Generic[_Kind]):
    def __init__(self, kind: _Kind) -> None:
        self.kind = kind

    @abstractmethod
    def broken(self, plan: Placements, names: Names) -> Iterator[str]:
        """Yield a sentence for each rule that the plan breaks. A cell that it lacks is unserved."""

    def excludes(self, placements: Placements, size: int) -> bool:
        """Whether no plan has all of these. A kind whose violations can be mended by further
        placements must override this."""
        return any(self.broken(placements, Names(range(size))))

    def pair_rules(self, is_wanted: Wanted) -> Iterator[PairRule]:
        """Yield the rules that are about two channels alone. They shape lists and tables."""
        return iter(())

    def reach(self) -> Reach | None:
        """Return None if no horizon holds."""
        return None
