"""What a run found, as plain data for the views to show."""

import json
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.exact_json import exact_number
from .._problem.costs import Amount
from .._problem.graph import Ints
from .._problem.instance import Instance
from .._problem.objectives import BY_NAME
from .._problem.objectives.interference import paid_by_cell
from .._problem.objectives.loads import Load, Loads
from .._problem.plan import Colors, FrozenDict, rows_of_plan, to_array

Move = tuple[tuple[int, ...], tuple[int, ...]]  # the channels that a cell gives up, and gains


def status_of(value: Amount | None, lower_bound: Amount, limit: int | None) -> str:
    """`limit` is the `max_span` of the span objective; `value` is None without a plan."""
    if limit is not None and lower_bound > limit:
        return "infeasible"
    if value is None or (limit is not None and value > limit):
        return "unknown"
    return "optimal" if value == lower_bound else "feasible"


@dataclass(frozen=True)
class DearPart:
    """Some cells cost at least the excess among themselves, in any plan."""

    excess: Amount
    size: int
    named: tuple[Hashable, ...]  # those of the bottleneck, the dearest first


@dataclass(frozen=True, kw_only=True, repr=False)
class Outcome:
    """The fields of a `Result`, and what follows from them. Released pickles lack the later
    fields, so each needs a plain default."""

    span: int | None
    """The highest channel used; None without a plan."""
    lower_bound: Amount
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
    history: tuple[tuple[float, Amount, Amount | None], ...] = ()
    """(seconds, lower bound, value) at each change of either."""
    interrupted: bool = False
    """Whether Ctrl-C or a signal ended the run."""
    objective: str = "span"
    current: Colors | None = None
    """For `changes`, `interference` and `worst`: the plan on air."""
    tolerate: Amount | None = None
    """Two channels that would cost more than this together were forbidden."""
    unit: str | None = None
    """If there is one, such as "MHz", channels are in hertz, and the views show them in it."""
    max_moves: int | None = None
    """At most so many channels of the plan on air could be given up."""
    _certificate: str | None = None  # JSON text, which cannot be changed from outside
    _lrat: bytes | None = None  # gzip
    _value: Amount | None = None  # of any objective but the span
    _current_value: Amount | None = None  # the cost of the plan on air, if that is valid
    _current_fault: str | None = None  # or else a hard rule that it breaks
    _parts: tuple[DearPart, ...] = ()  # those that make up the bottleneck of the interference
    _is_impossible: bool = False  # proven: no plan exists
    _is_minimal: bool = False  # without any one cell of the bottleneck, the others fit
    _remark: str | None = None  # a sentence on why nothing fits, or why the run ended early
    _instance: Instance | None = field(default=None, compare=False)  # for the views

    @property
    def _is_span(self) -> bool:
        return BY_NAME[self.objective].is_span

    @property
    def value(self) -> Amount | None:
        """What the objective makes of the plan; None without one."""
        return self.span if self._is_span else self._value

    @property
    def _unit_of_value(self) -> str | None:
        return BY_NAME[self.objective].unit_of_value(self.unit)

    @property
    def status(self) -> str:
        """optimal or feasible; or, with no plan within `max_span`, infeasible or unknown."""
        if self._is_impossible:
            return "infeasible"
        limit = BY_NAME[self.objective].enough(self.max_span)
        return status_of(self.value, self.lower_bound, limit)

    @property
    def gap(self) -> float:
        """The share of the value that a better plan might still save, from 0 to 1."""
        if self.value is None:
            return 0.0 if self.status == "infeasible" else 1.0
        return float((self.value - self.lower_bound) / self.value) if self.value else 0.0

    @property
    def certificate(self) -> dict[str, Any] | None:
        """A copy of the evidence for the lower bound, if the run had `certify=True`."""
        return (
            json.loads(self._certificate, parse_float=exact_number) if self._certificate else None
        )

    @property
    def moves(self) -> dict[Hashable, Move]:
        """Each cell that differs from `current`, with (given up, gained)."""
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
    def interference(self) -> dict[tuple[Hashable, Hashable], Amount]:
        """What each pair of cells costs in this plan, the worst first. Free pairs are left out."""
        ends, paid = self._paid_by_pair()
        if self._instance is None or self._instance._costs is None:
            return {}
        labels, amount = self._instance.labels, self._instance._costs.amount
        pairs = zip(ends.tolist(), paid.tolist(), strict=True)
        return {(labels[u], labels[v]): amount(cost) for (u, v), cost in pairs}

    def _paid_by_pair(self) -> tuple[Ints, Ints]:
        """Return the rows (u, v) that cost something, the worst first, and their scaled costs."""
        instance = self._instance
        if instance is None or instance._costs is None or self.colors is None:
            return np.zeros((0, 2), dtype=np.int64), np.zeros(0, dtype=np.int64)
        pairs = self._loads_of(instance, self.colors).pairs
        return pairs[:, :2], pairs[:, 2]

    @staticmethod
    def _loads_of(instance: Instance, plan: Colors | None) -> Loads:
        rows = rows_of_plan((plan or {}).get(label, ()) for label in instance.labels)
        return Loads(instance._graph, instance._costs, rows)

    @property
    def loads(self) -> dict[Hashable, Load]:
        """For `interference` and `worst`: each cell's (before, after, worst_neighbour). A load is
        what the cell's channels and pairs cost."""
        instance = self._instance
        if instance is None or self.colors is None or not BY_NAME[self.objective].uses_costs:
            return {}
        before, after = (self._loads_of(instance, plan) for plan in (self.current, self.colors))
        return after.by_label(instance.labels, before)

    def _other_costs(self) -> dict[str, Amount]:
        """Return what the plan's channels and its moves cost."""
        instance = self._instance
        if instance is None or instance._costs is None or self.colors is None:
            return {}
        on_air = (self.current or {}).items()
        rows = [(instance._index[cell], channel) for cell, own in on_air for channel in own]
        current, costs = np.array(rows, dtype=np.int64).reshape(-1, 2), instance._costs
        parts = paid_by_cell(instance._graph, to_array(instance, self.colors), costs, current)
        amounts = (costs.amount(int(part.sum())) for part in parts)
        return dict(zip(("channels", "moves"), amounts, strict=True))

    @property
    def shortfall(self) -> dict[Hashable, int]:
        """For `unserved`: each cell that is short, with how many channels it lacks."""
        if self._instance is None or self.colors is None:
            return {}
        demands = zip(self._instance.labels, self._instance.demands, strict=True)
        return {
            cell: w - len(self.colors[cell]) for cell, w in demands if w > len(self.colors[cell])
        }
