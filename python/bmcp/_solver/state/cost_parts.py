"""Adds up bounds on the interference of parts that have no cell in common.

The *floor* is what a plan costs if every cell gets its cheapest channels and no two slots
interfere. A part's *excess* is the least that its cells cost beyond that, even with all other cells
taken away. Parts without a common cell share no cost, and no cost between parts is negative. So the
floor plus their excesses is a lower bound.
"""

import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

Group = tuple[int, ...]  # a cell, or the two cells of a duplex pair


@dataclass(frozen=True, eq=False)
class CostPart:
    groups: tuple[Group, ...]
    excess: int
    kind: str  # of its argument, as in docs/proofs.md
    details: dict[str, Any]  # the kind's own certificate fields

    @cached_property
    def cells(self) -> frozenset[int]:
        return frozenset(v for group in self.groups for v in group)


class Packing:
    """Chooses among all the parts that any engine has bounded."""

    def __init__(self, most_kept: int) -> None:
        self.chosen: tuple[CostPart, ...] = ()  # the dearest first
        self._kept: list[CostPart] = []
        self._most_kept, self._lock = most_kept, threading.Lock()

    def add(self, part: CostPart, beside: Sequence[CostPart] = ()) -> tuple[CostPart, ...] | None:
        """Return the chosen parts if their sum has risen. `beside` are parts that go well with
        this one."""
        with self._lock:
            others = [own for own in self._kept if not _is_outdone(own, part)]
            self._kept = _dearest_first([part, *others])[: self._most_kept]
            families = [_disjoint([part, *own, *self._kept]) for own in (beside, self.chosen)]
            best = max(families, key=total_excess)
            if total_excess(best) <= total_excess(self.chosen):
                return None
            self.chosen = tuple(_dearest_first(best))
            return self.chosen


def total_excess(parts: Iterable[CostPart]) -> int:
    return sum(part.excess for part in parts)


def _is_outdone(part: CostPart, rival: CostPart) -> bool:
    return rival.excess >= part.excess and rival.cells <= part.cells


def _dearest_first(parts: list[CostPart]) -> list[CostPart]:
    return sorted(parts, key=lambda part: -part.excess)


def _disjoint(parts: list[CostPart]) -> list[CostPart]:
    """Take each part in turn, unless it has a cell of an earlier one."""
    family, taken = [], set[int]()
    for part in parts:
        if taken.isdisjoint(part.cells):
            family.append(part)
            taken |= part.cells
    return family
