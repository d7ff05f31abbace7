"""What a run found, as plain data for the views to show."""

import json
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from .._problem.instance import Instance
from .._problem.objectives import BY_NAME
from .._problem.plan import Colors, FrozenDict

Move = tuple[tuple[int, ...], tuple[int, ...]]  # the channels that a cell gives up, and gains


def status_of(value: int | None, lower_bound: int, limit: int | None) -> str:
    """`limit` is the `max_span` of the span objective; `value` is None without a plan."""
    if limit is not None and lower_bound > limit:
        return "infeasible"
    if value is None or (limit is not None and value > limit):
        return "unknown"
    return "optimal" if value == lower_bound else "feasible"


@dataclass(frozen=True, kw_only=True, repr=False)
class Outcome:
    """The fields of a `Result`, and what follows from them. Released pickles lack the later
    fields, so each needs a plain default."""

    span: int | None
    """The highest channel used; None without a plan."""
    lower_bound: int
    """No plan has a smaller value."""
    colors: Colors | None
    """The channels of each cell, increasing, by label; None without a plan."""
    seconds: float = 0.0
    method: str = "auto"
    max_span: int | None = None
    lower_bound_source: str = "trivial"
    """The kind of argument behind the lower bound; docs/proofs.md lists them."""
    bottleneck: Mapping[Hashable, float | None] = field(default_factory=FrozenDict)
    """The cells that force the lower bound, each with its price if the argument has one."""
    history: tuple[tuple[float, int, int | None], ...] = ()
    """(seconds, lower bound, value) at each change of either."""
    interrupted: bool = False
    """Whether Ctrl-C or a signal ended the run."""
    objective: str = "span"
    current: Colors | None = None
    """For `changes`: the plan on air."""
    unit: str | None = None
    """If there is one, such as "MHz", channels are in hertz, and the views show them in it."""
    _certificate: str | None = None  # JSON text, which cannot be changed from outside
    _lrat: bytes | None = None  # gzip
    _value: int | None = None  # of any objective but the span
    _is_impossible: bool = False  # proven: no plan exists
    _is_minimal: bool = False  # without any one cell of the bottleneck, the others fit
    _remark: str | None = None  # a sentence on why nothing fits, or why the run ended early
    _instance: Instance | None = field(default=None, compare=False)  # if a view needs it

    @property
    def _is_span(self) -> bool:
        return BY_NAME[self.objective].is_span

    @property
    def value(self) -> int | None:
        """What the objective makes of the plan; None without one."""
        return self.span if self._is_span else self._value

    @property
    def _unit_of_value(self) -> str | None:
        """Only the span is a frequency. The other objectives count."""
        return self.unit if self._is_span else None

    @property
    def status(self) -> str:
        """optimal or feasible; or, with no plan within `max_span`, infeasible or unknown."""
        if self._is_impossible:
            return "infeasible"
        limit = self.max_span if self._is_span else None
        return status_of(self.value, self.lower_bound, limit)

    @property
    def gap(self) -> float:
        """The share of the value that a better plan might still save, from 0 to 1."""
        if self.value is None:
            return 0.0 if self.status == "infeasible" else 1.0
        return (self.value - self.lower_bound) / self.value if self.value else 0.0

    @property
    def certificate(self) -> dict[str, Any] | None:
        """A copy of the evidence for the lower bound, if the run had `certify=True`."""
        return json.loads(self._certificate) if self._certificate else None

    @property
    def moves(self) -> dict[Hashable, Move]:
        """For `changes`: each cell that differs from `current`, with (given up, gained)."""
        if self.current is None or self.colors is None:
            return {}
        pairs = (
            (cell, set(self.current.get(cell, ())), set(new)) for cell, new in self.colors.items()
        )
        return {
            cell: (tuple(sorted(old - new)), tuple(sorted(new - old)))
            for cell, old, new in pairs
            if old != new
        }

    @property
    def shortfall(self) -> dict[Hashable, int]:
        """For `unserved`: each cell that is short, with how many channels it lacks."""
        if self._instance is None or self.colors is None:
            return {}
        demands = zip(self._instance.labels, self._instance.demands, strict=True)
        return {
            cell: w - len(self.colors[cell]) for cell, w in demands if w > len(self.colors[cell])
        }
