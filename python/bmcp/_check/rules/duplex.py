"""The two cells of a duplex pair are served together, exactly a distance apart."""

from collections.abc import Iterator
from functools import partial

from ..._problem.graph import Bools, Ints
from ..._problem.rules.duplex import Duplex
from .kind import Names, PairRule, Placements, Reach, Test, Wanted


def _is_not_apart(distance: int, a: Ints, b: Ints) -> Bools:
    is_other: Bools = abs(a - b) != distance
    return is_other


class DuplexTest(Test[Duplex]):
    def broken(self, plan: Placements, names: Names) -> Iterator[str]:
        for u, v, distance in self.kind.rows.tolist():
            own, other = plan.get(u), plan.get(v)
            if (own or other) and not (own and other and abs(own[0] - other[0]) == distance):
                yield (
                    f"the duplex pair {names.labels[u]} and {names.labels[v]} must be served "
                    f"together, exactly {names.shown(distance)} apart"
                )

    def excludes(self, placements: Placements, size: int) -> bool:
        """A partner that is missing may yet be placed."""
        return False

    def pair_rules(self, is_wanted: Wanted) -> Iterator[PairRule]:
        rows = self.kind.rows
        for u, v, distance in rows[is_wanted(rows[:, 0], rows[:, 1])].tolist():
            yield PairRule(u, v, partial(_is_not_apart, distance))

    def reach(self) -> Reach:
        """No pair spans a gap that is wider than its distance, and only such a gap shrinks."""
        return Reach(gap=int(self.kind.rows[:, 2].max()))
