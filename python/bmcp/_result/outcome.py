"""What a run found, as plain data for the views to show."""

import json
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from .._problem.plan import Colors, FrozenDict


def status_of(span: int, lower_bound: int, max_span: int | None) -> str:
    if max_span is not None and span > max_span:
        return "infeasible" if lower_bound > max_span else "unknown"
    return "optimal" if span == lower_bound else "feasible"


@dataclass(frozen=True, kw_only=True, repr=False)
class Outcome:
    """The fields of a `Result`, and what follows from them."""

    span: int
    """The largest color used."""
    lower_bound: int
    """No coloring has a smaller span."""
    colors: Colors
    """The colors of each vertex, increasing, by label."""
    seconds: float = 0.0
    method: str = "auto"
    max_span: int | None = None
    lower_bound_source: str = "trivial"
    """The argument behind the lower bound: trivial, clique, prices, sets, search or sat."""
    bottleneck: Mapping[Hashable, float | None] = field(default_factory=FrozenDict)
    """The vertices that force the lower bound, each with its price if the argument has one."""
    history: tuple[tuple[float, int, int], ...] = ()
    """(seconds, lower bound, span) at each change of either bound."""
    interrupted: bool = False
    """Whether Ctrl-C ended the run."""
    _certificate: str | None = None  # JSON text, which cannot be changed from outside
    _lrat: bytes | None = None  # gzip

    @property
    def status(self) -> str:
        """optimal or feasible; or, if the span exceeds `max_span`, infeasible or unknown."""
        return status_of(self.span, self.lower_bound, self.max_span)

    @property
    def gap(self) -> float:
        """The share of the span that a better coloring might still save, from 0 to 1."""
        return (self.span - self.lower_bound) / self.span if self.span else 0.0

    @property
    def certificate(self) -> dict[str, Any] | None:
        """A copy of the evidence for the lower bound, if the run had `certify=True`."""
        return json.loads(self._certificate) if self._certificate else None
