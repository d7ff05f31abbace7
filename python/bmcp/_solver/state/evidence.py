"""Why a lower bound holds. Each argument is about a subgraph, whose bound the whole inherits."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Evidence:
    kind: str  # a certificate kind of docs/proofs.md
    bound: int  # for the subgraph with its separations divided by `divisor`
    vertices: tuple[int, ...] = ()  # increasing
    prices: tuple[float, ...] | None = None  # for the report only; `details` has the exact ones
    details: dict[str, Any] = field(default_factory=dict)  # the kind's own certificate fields
    divisor: int = 1
    lrat: bytes | None = None  # gzip

    @property
    def lower_bound(self) -> int:
        """The bound in the instance's own units."""
        return 1 + (self.bound - 1) * self.divisor

    @property
    def is_checkable(self) -> bool:
        return self.kind != "sat" or self.lrat is not None
