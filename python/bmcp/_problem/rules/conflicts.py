"""A conflict forbids one cell on one channel together with another cell on another."""

from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

from ..channel_lists import as_channel
from ..labelled import rows_of
from ..placed import Placed, Violation
from .kind import Table

if TYPE_CHECKING:
    from ..rules_builder import LabelledRules


class Conflicts(Table):
    """The rows are (u, a, v, b) with (u, a) < (v, b)."""

    key, title, version, width = "conflicts", "conflicts", 1, 4
    cell_columns: ClassVar[list[int]] = [0, 2]

    @classmethod
    def read(cls, given: Any, rules: "LabelledRules") -> None:
        for u, a, v, b in rows_of(given, 4, "conflicts must list (cell, channel, cell, channel)"):
            one = rules.cells.number(u, cls.key), as_channel(a, cls.key)
            other = rules.cells.number(v, cls.key), as_channel(b, cls.key)
            rules.add_conflict(*one, *other)

    def written(self, names: Sequence[Hashable]) -> Iterator[Any]:
        return ([names[u], a, names[v], b] for u, a, v, b in self.rows.tolist())

    def violations(self, placed: Placed) -> Iterator[Violation]:
        rows = self.rows[placed.uses(self.rows[:, 0], self.rows[:, 1])]
        for u, a, v, b in rows[placed.uses(rows[:, 2], rows[:, 3])].tolist():
            yield Violation(
                ((u, a), (v, b)),
                f"cell {placed.labels[u]} on channel {placed.shown(a)} conflicts with "
                f"{placed.labels[v]} on {placed.shown(b)}",
            )
