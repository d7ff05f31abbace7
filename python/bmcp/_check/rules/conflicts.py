"""A conflict forbids two placements together."""

from collections.abc import Iterator
from functools import partial

from ..._problem.graph import Bools, Ints
from ..._problem.rules.conflicts import Conflicts
from .kind import Names, PairRule, Placements, Reach, Test, Wanted

_ROWS_PER_BATCH = 100_000  # as Python integers, all of them would take gigabytes


def _are_on(first: int, second: int, a: Ints, b: Ints) -> Bools:
    are_on: Bools = (a == first) & (b == second)
    return are_on


class ConflictTest(Test[Conflicts]):
    def broken(self, plan: Placements, names: Names) -> Iterator[str]:
        used = {(v, channel) for v, own in plan.items() for channel in own}
        for start in range(0, len(self.kind.rows), _ROWS_PER_BATCH):
            for u, a, v, b in self.kind.rows[start : start + _ROWS_PER_BATCH].tolist():
                if (u, a) in used and (v, b) in used:
                    yield (
                        f"cell {names.labels[u]} on channel {names.shown(a)} conflicts with "
                        f"{names.labels[v]} on {names.shown(b)}"
                    )

    def excludes(self, placements: Placements, size: int) -> bool:
        """Every formula has the conflicts, so no nogood needs this slow test."""
        return False

    def pair_rules(self, is_wanted: Wanted) -> Iterator[PairRule]:
        rows = self.kind.rows
        for u, a, v, b in rows[is_wanted(rows[:, 0], rows[:, 2])].tolist():
            yield PairRule(u, v, partial(_are_on, a, b))

    def reach(self) -> Reach:
        return Reach(landmark=int(self.kind.rows[:, 1::2].max()))
