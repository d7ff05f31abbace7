"""Restates differences as a conflict for each pair of channels that they forbid."""

import numpy as np

from ..._base.errors import InputError
from ..._base.limits import MAX_CONFLICTS
from ..._problem.distances import is_among
from ..._problem.graph import Ints
from ..._problem.rules import Rules
from ..._problem.rules.conflicts import Conflicts
from ..._problem.rules.differences import Differences

MAX_CHANNELS = 5_000  # of one list, since every pair of them is tried


def positions_apart(one: Ints, other: Ints, run: list[int]) -> tuple[Ints, Ints]:
    """Return the places in two lists of the channels whose distance is in the run."""
    if max(len(one), len(other)) > MAX_CHANNELS:
        raise InputError(f"differences are exported on at most {MAX_CHANNELS:,} channels")
    first, second = np.nonzero(is_among(np.abs(one[:, None] - other), *run))
    return first, second


def as_conflicts(kind: Differences, rules: Rules, top: int) -> Conflicts:
    lists = [palette.channels(top, MAX_CHANNELS + 1) for palette in rules.palettes]
    found, count = [], 0
    for u, v, *run in kind.rows.tolist():
        one, other = lists[rules.palette_of[u]], lists[rules.palette_of[v]]
        p, q = positions_apart(one, other, run)
        rows = np.column_stack((np.full(len(p), u), one[p], np.full(len(p), v), other[q]))
        found.append(rows[(u != v) | (p < q)])
        if (count := count + len(p)) > MAX_CONFLICTS:
            raise InputError(f"the differences make more than {MAX_CONFLICTS:,} clauses or rows")
    return Conflicts.of(np.concatenate(found))
