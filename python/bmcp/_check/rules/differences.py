"""A difference forbids a run (first, last, step) of distances between two cells' channels."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from itertools import combinations, product
from typing import Any

from ..._base.limits import MAX_SEPARATION
from ..._problem.rules.differences import Differences
from .kind import Names, PairRule, Placements, Reach, Test, Wanted


def lie_apart(run: Sequence[int], a: Any, b: Any) -> Any:
    """Whether the distance of two channels is in the run. They may be arrays."""
    (first, last, step), distance = run, abs(a - b)
    return (first <= distance) & (distance <= last) & ((distance - first) % step == 0)


def channel_pairs(
    own: Sequence[int], other: Sequence[int], is_one_cell: bool
) -> Iterator[tuple[int, int]]:
    return combinations(own, 2) if is_one_cell else product(own, other)


class DifferenceTest(Test[Differences]):
    @cached_property
    def _rows_from(self) -> dict[int, list[tuple[int, list[int]]]]:
        rows = defaultdict(list)
        for u, v, *run in self.kind.rows.tolist():
            rows[u].append((v, run))
        return dict(rows)

    def broken(self, plan: Placements, names: Names) -> Iterator[str]:
        for u, own in plan.items():
            for v, run in self._rows_from.get(u, ()):
                for a, b in channel_pairs(own, plan.get(v, ()), u == v):
                    if lie_apart(run, a, b):
                        yield (
                            f"cell {names.labels[u]} on channel {names.shown(a)} and "
                            f"{names.labels[v]} on {names.shown(b)} have the forbidden difference "
                            f"{names.shown(abs(a - b))}"
                        )

    def pair_rules(self, is_wanted: Wanted) -> Iterator[PairRule]:
        rows = self.kind.rows
        for u, v, *run in rows[is_wanted(rows[:, 0], rows[:, 1])].tolist():
            yield PairRule(u, v, partial(lie_apart, run))

    def reach(self) -> Reach:
        """A distance across a wide gap stays beyond every list, and keeps its remainders. Only
        the multiples of a modulus go beyond the limit of a separation."""
        runs = {tuple(run) for run in self.kind.rows[:, 2:].tolist()}
        longest = max((last for _, last, _ in runs if last <= MAX_SEPARATION), default=0)
        return Reach(
            longest + 1, math.lcm(*(step for _, last, step in runs if last > MAX_SEPARATION))
        )
