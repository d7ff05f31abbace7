"""Checks the kind `semidefinite`, which bounds what equal channels cost.

Each cell has an integer vector, which all its channels share. Add up the vectors on each of the k
channels that the part can use. By the Cauchy-Schwarz inequality, the squares of these sums add up
to at least |sum of all|^2 / k. So the products x.y of the pairs that share a channel add up to at
least

    (|sum of all|^2 / k - sum of |x|^2) / 2.

Such a pair costs at least its product, less the amount by which that passes its cost. Taking that
amount off for every pair that may share a channel leaves a lower bound, whatever the vectors are.
"""

import math
from fractions import Fraction

import numpy as np

from ..._problem.graph import Ints
from ..fields import LimitPassed, Refusal, integer, limited, sequence
from .part import Part

# With these, a product fits in 49 bits.
_MAX_ENTRY, _MAX_RANK = 2**20, 256
_MAX_CELLS = 3000


def require_excess(part: Part, excess: int) -> None:
    cells, remainder = part.cells, part.remainder
    if len(cells) > _MAX_CELLS:
        raise LimitPassed(f"a semidefinite part has more than the limit of {_MAX_CELLS:,} cells")
    scale = Fraction(2) ** integer(part.fields.get("exponent"), "its exponent", -62, 62)
    vectors, counts = _read_vectors(part), [remainder.left[v] for v in cells]
    channels = len(set().union(*(remainder.channels[v].tolist() for v in cells)))
    exact = vectors.astype(object)
    total = np.array(counts, dtype=object) @ exact
    squares = np.array(counts, dtype=object) @ (exact * exact).sum(axis=1)
    reached = (Fraction(int(total @ total), max(channels, 1)) - squares) / 2
    for i, u in enumerate(cells):
        remainder.deadline.check()
        products = vectors[:i] @ vectors[i]
        for j in np.flatnonzero(products > 0).tolist():
            between = part.between.get((min(u, cells[j]), max(u, cells[j])))
            if between is None or between.separation == 0:
                cost = sum(own for _, own in between.soft) if between else 0
                beyond = int(products[j]) - cost * scale.numerator // scale.denominator
                reached -= counts[i] * counts[j] * max(beyond, 0)
    if math.ceil(reached / scale) < excess:
        raise Refusal("its vectors prove less than the excess of their part")


def _read_vectors(part: Part) -> Ints:
    rows = sequence(part.fields.get("vectors"), "its vectors", len(part.cells), len(part.cells))
    rank = len(limited(rows[0], "the entries of a vector", 1, _MAX_RANK))
    entries = [
        [
            integer(own, "an entry", -_MAX_ENTRY, _MAX_ENTRY)
            for own in sequence(row, "a vector", rank, rank)
        ]
        for row in rows
    ]
    return np.array(entries, dtype=np.int64)
