"""The two cells of a duplex pair are served together, exactly a distance apart."""

from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._base.errors import require_whole
from ..._base.limits import MAX_SEPARATION
from ..labelled import rows_of
from ..placed import Placed, Violation
from .kind import Table

if TYPE_CHECKING:
    from ..rules_builder import LabelledRules


class Duplex(Table):
    """The rows are (u, v, distance) with u < v."""

    key, title, version, width = "duplex", "duplex pairs", 1, 3

    @classmethod
    def read(cls, given: Any, rules: "LabelledRules") -> None:
        for u, v, k in rows_of(given, 3, "duplex must list (cell, cell, distance)"):
            distance = require_whole(k, "a duplex distance", 0, MAX_SEPARATION)
            rules.add_duplex(
                rules.cells.number(u, cls.key), rules.cells.number(v, cls.key), distance
            )

    def written(self, names: Sequence[Hashable]) -> Iterator[Any]:
        return ([names[u], names[v], distance] for u, v, distance in self.rows.tolist())

    def violations(self, placed: Placed) -> Iterator[Violation]:
        channel, counts = np.zeros(len(placed.labels), dtype=np.int64), placed.counts
        channel[placed.owners] = placed.channels
        u, v, distance = self.rows.T
        is_apart = (counts[u] * counts[v] > 0) & (abs(channel[u] - channel[v]) == distance)
        for one, other, k in self.rows[~is_apart & (counts[u] + counts[v] > 0)].tolist():
            yield Violation(
                tuple((end, int(channel[end])) for end in (one, other) if counts[end]),
                f"the duplex pair {placed.labels[one]} and {placed.labels[other]} must be served "
                f"together, exactly {placed.shown(k)} apart",
            )
