"""Why a lower bound holds. Each argument is about a subgraph, whose bound the whole inherits."""

from dataclasses import dataclass, field, replace
from typing import Any

from ..._problem.graph import Ints
from .cost_parts import CostPart

# The value of no plan at all, and so the lower bound that says that none exists.
INFINITE = 2**63
RESTATED = 7  # the version of a certificate that is about another network or question


@dataclass(frozen=True)
class Evidence:
    kind: str  # a certificate kind of docs/proofs.md
    bound: int  # for the subgraph with its separations divided by `divisor`
    vertices: tuple[int, ...] = ()  # increasing
    prices: tuple[float | None, ...] | None = None  # for the report; `details` has the exact ones
    # The kind's own certificate fields. They name a vertex by its place in `vertices`.
    details: dict[str, Any] = field(default_factory=dict)
    divisor: int = 1
    lrat: bytes | None = None  # gzip
    # Version 2 of the certificate knows of rules, and 4 of costs. 3 extends 1; 5 and 6 extend 2.
    # Version 7 extends both 4 and 6.
    version: int = 1
    parts: tuple[CostPart, ...] = ()  # of the kind "parts"

    @property
    def lower_bound(self) -> int:
        """The bound in the instance's own units."""
        return 1 + (self.bound - 1) * self.divisor

    @property
    def source(self) -> str:
        """The kind of the argument, seen through a certificate that wraps another."""
        kind: str = self.details.get("inner", {}).get("kind", self.kind)
        return kind

    @property
    def is_checkable(self) -> bool:
        return self.source not in ("sat", "ranks") or self.lrat is not None

    def renumbered(self, numbers: Ints) -> "Evidence":
        """Lift evidence about a subgraph to the whole. `numbers` lists the subgraph's vertices."""
        return replace(self, vertices=tuple(numbers[list(self.vertices)].tolist()))

    def as_inner(self) -> dict[str, Any]:
        """Return the fields of a certificate without rules, for one of version 2 to wrap."""
        return {
            "kind": self.kind,
            "bound": self.lower_bound,
            "divisor": self.divisor,
            **self.details,
        }


NO_BOUND = Evidence("rules", 0, version=2)  # what is known of a listed band at the start
