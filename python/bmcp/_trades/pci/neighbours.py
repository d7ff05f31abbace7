"""Reads which cells are neighbours. A pair is its key: the lower cell times their number, plus the
higher."""

from collections import defaultdict
from decimal import Decimal
from itertools import combinations

import numpy as np

from ..._base.limits import MAX_EDGES
from ..._problem.graph import Ints, ranges, sorted_distinct
from ..._read.records import Layout, Records
from ..._read.tables.headings import Role
from ..cellular import CELL, NEIGHBOUR, cell_pairs
from ..roster import Roster

WEIGHT = Role("weight", "handovers?|ho (?:count|attempts)|attempts")
STRICT = Role("strict", "hard")
NEIGHBOURS = Layout((CELL, NEIGHBOUR), (STRICT,), (WEIGHT,))


class Neighbours:
    def __init__(self, table: Records, roster: Roster, sites: list[str], modulus: int) -> None:
        """The cells of a site are strict neighbours if they are at most `modulus` many."""
        size, (one, other) = len(roster), cell_pairs(table, roster, NEIGHBOUR)
        keys = (np.minimum(one, other) * size + np.maximum(one, other)).tolist()
        weights: dict[int, Decimal] = defaultdict(Decimal)
        strict, rows = set(), zip(keys, table.costs(WEIGHT), table.answers(STRICT), strict=True)
        for is_pair, (key, weight, is_strict) in zip((one != other).tolist(), rows, strict=True):
            if is_pair:
                weights[key] += 1 if weight is None else weight
                strict.update([key] if is_strict else [])
        by_site = defaultdict(list)
        for v, site in enumerate(sites):
            by_site[site].append(v)
        for cells in (own for site, own in by_site.items() if site):
            for u, v in combinations(cells, 2):
                weights.setdefault(u * size + v, Decimal(1))
                strict.update([u * size + v] if len(cells) <= modulus else [])
        keys = np.array(sorted(weights), dtype=np.int64)
        self.pairs: Ints = np.column_stack(np.divmod(keys, size))
        self.weights = [weights[key] for key in keys.tolist()]
        self.is_strict = np.isin(keys, list(strict))
        further = _around_one_cell(self.pairs, size, table)
        self.confusable: Ints = np.column_stack(np.divmod(further[~np.isin(further, keys)], size))


def _around_one_cell(pairs: Ints, size: int, table: Records) -> Ints:
    """Return the keys of the pairs that have a neighbour in common."""
    both = np.concatenate((pairs, pairs[:, ::-1]))
    centres, others = both[np.lexsort(both.T[::-1])].T
    later = np.searchsorted(centres, centres, side="right") - np.arange(len(centres)) - 1
    if later.sum() > 2 * MAX_EDGES:
        raise table.place.error(0, f"more than the limit of {2 * MAX_EDGES:,} possible confusions")
    seconds = others[ranges(np.arange(len(others)) + 1, later)]
    return sorted_distinct(np.repeat(others, later) * size + seconds)
