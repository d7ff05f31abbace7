"""The model of COST 259, which a scenario file and the tables of `bmcp gsm` both fill.

A cell's first channel is its BCCH, and the others are TCHs. A *split* cell has a vertex for each
kind, named NAME/bcch and NAME/tch. Where rules meet, the largest separation counts.
"""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from itertools import combinations, zip_longest

import numpy as np

from ..._problem.costs_builder import CostsBuilder
from ..._problem.graph import Ints, ranges, with_edges

BCCH, TCH = "/bcch", "/tch"


class CellNetwork:
    """Cells go by their number, and relations come as two arrays of those."""

    def __init__(
        self,
        names: Sequence[str],
        demands: Sequence[int],
        is_split: bool,
        has_tchs: Sequence[bool] = (),
    ) -> None:
        """A split cell that needs no TCH has a vertex for them only if it has some on air."""
        self.names: list[str] = []  # by vertex, as are the demands
        self.demands: list[int] = []
        self.vertices: list[range] = []  # by cell
        for name, demand, has_some in zip_longest(names, demands, has_tchs):
            parts = [("", demand)]
            if is_split:
                parts = [(BCCH, min(demand, 1)), (TCH, max(demand - 1, 0))]
                parts = parts if demand > 1 or has_some else parts[:1]
            self.vertices.append(range(len(self.names), len(self.names) + len(parts)))
            self.names += [name + suffix for suffix, _ in parts]
            self.demands += [own for _, own in parts]
        self._first = np.array([own.start for own in self.vertices], dtype=np.int64)
        self.sizes = np.array([len(own) for own in self.vertices], dtype=np.int64)
        self.separations = np.zeros((0, 3), dtype=np.int64)  # rows (u, v, separation), u <= v

    def vertex_pairs(self, one: Ints, other: Ints) -> tuple[Ints, Ints, Ints]:
        """Return each pair of vertices of each relation, as the relation and the two."""
        counts = self.sizes[one] * self.sizes[other]
        relation = np.repeat(np.arange(len(one)), counts)
        i, j = np.divmod(ranges(0 * counts, counts), self.sizes[other][relation])
        return relation, self._first[one][relation] + i, self._first[other][relation] + j

    def separate(self, one: Ints, other: Ints, separations: Ints) -> None:
        """Take a separation for each relation."""
        relation, u, v = self.vertex_pairs(one, other)
        self._require(u, v, separations[relation])

    def separate_sites(self, sites: Sequence[object], within_cells: Ints, within_site: int) -> None:
        cells, by_site = np.arange(len(sites)), defaultdict(list)
        self.separate(cells, cells, np.maximum(within_cells, 1))
        for cell, site in enumerate(sites):
            by_site[site].append(cell)
        pairs = [pair for own in by_site.values() for pair in combinations(own, 2)]
        one, other = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
        self.separate(one, other, np.full(len(one), within_site))

    def hand_over(self, one: Ints, other: Ints, separations: Sequence[int]) -> None:
        """The four are from a BCCH to a BCCH and to a TCH, and then the same from a TCH."""
        relation, u, v = self.vertex_pairs(one, other)
        kinds = 2 * (u - self._first[one][relation]) + v - self._first[other][relation]
        self._require(u, v, np.array(separations, dtype=np.int64)[kinds])

    def _require(self, u: Ints, v: Ints, separations: Ints) -> None:
        rows = np.column_stack((np.minimum(u, v), np.maximum(u, v), separations))
        self.separations = with_edges(self.separations, rows[separations > 0])

    def charge(
        self, costs: CostsBuilder, rows: Ints, co: Sequence[Decimal], adjacent: Sequence[Decimal]
    ) -> None:
        """Take rows (cell, cell, line, number). At that number, `co` has what equal channels cost,
        and `adjacent` what adjacent ones do."""
        relation, u, v = self.vertex_pairs(rows[:, 0], rows[:, 1])
        costs.add_co_and_adjacent_rows(np.column_stack((u, v, rows[relation, 2:])), co, adjacent)
