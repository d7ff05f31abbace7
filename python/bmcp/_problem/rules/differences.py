"""A difference rule forbids some distances between the channels of two cells. With a cost it is
soft, and `Costs` holds it."""

from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from ..channels import Run
from ..costs_builder import as_cost
from ..distances import as_distances, hits, written_distances
from ..labelled import rows_of
from ..placed import Placed, Violation
from .kind import Table

if TYPE_CHECKING:
    from ..rules_builder import LabelledRules


_FORM = 'differences must list (cell, cell, distances such as "7 14-15" or "mod 3"[, cost])'


class Differences(Table):
    """The rows are (u, v, first, last, step) with u <= v. Each forbids one run of distances."""

    key, title, version, width = "differences", "differences", 3, 5

    @classmethod
    def read(cls, given: Any, rules: "LabelledRules") -> None:
        known: dict[str, list[Run]] = {}  # most rows repeat their text
        for row in rows_of(given, (3, 4), _FORM):
            u, v = rules.cells.number(row[0], cls.key), rules.cells.number(row[1], cls.key)
            if (text := repr(row[2])) not in known:
                known[text] = as_distances(row[2], rules.notation, rules.distance)
            if len(row) == 3 or row[3] is None:
                rules.add_differences(u, v, known[text])
            else:
                cost = as_cost(row[3], "the cost of a difference")
                rules.costs.add_differences(u, v, known[text], cost)

    def written(self, names: Sequence[Hashable]) -> Iterator[Any]:
        return ([names[u], names[v], written_distances(*run)] for u, v, *run in self.rows.tolist())

    def violations(self, placed: Placed) -> Iterator[Violation]:
        for _, one, other in hits(self.rows, placed.counts, placed.channels).tolist():
            (u, a), (v, b) = placed.at(one), placed.at(other)
            yield Violation(
                ((u, a), (v, b)),
                f"cell {placed.labels[u]} on channel {placed.shown(a)} and {placed.labels[v]} on "
                f"{placed.shown(b)} have the forbidden difference {placed.shown(abs(a - b))}",
            )
