"""Checks the kind `semidefinite`, which bounds what equal and adjacent channels cost.

Each cell has an integer vector, which all its channels share, and each coordinate has a sign. Two
channels are *adjacent* if they lie one step apart. The k channels that the part can use form r runs
of adjacent ones. Let s be the sum of one coordinate's entries on a channel, and t their total.

- With the sign 0, the squares of s add up to at least t^2 / k, by the Cauchy-Schwarz inequality.
- With the sign 1, add the s of each two adjacent channels, and also take the two ends of each run
  alone, even if they are one channel. These k + r sums add up to 2t, so half their squares add up
  to at least 2t^2 / (k + r).
- With the sign -1, subtract instead. Half of those squares add up to at least 0.

Multiplied out, the left sides hold |x|^2 for each channel taken, 2 x.y for each pair on one
channel, and the signed sum of the products for each pair on adjacent channels. Call half of a
pair's term its *share*. A pair costs at least its share, less the amount by which that passes its
cost. So whatever the vectors are, the scaled cost of a plan is at least half of the right sides
less the sum of |x|^2, less the highest such amount of every pair. All other costs are left out,
which only lowers the total.
"""

import math
from fractions import Fraction

import numpy as np

from ..._problem.graph import Ints
from ..fields import LimitPassed, Refusal, integer, limited, sequence
from .part import Between, Part

# With these, a product fits in 50 bits.
_MAX_ENTRY, _MAX_RANK = 2**20, 512
_MAX_CELLS = 3000


def require_excess(part: Part, excess: int) -> None:
    if len(part.cells) > _MAX_CELLS:
        raise LimitPassed(f"a semidefinite part has more than the limit of {_MAX_CELLS:,} cells")
    scale = Fraction(2) ** integer(part.fields.get("exponent"), "its exponent", -62, 62)
    step = integer(part.fields.get("step", 1), "its step", 1, 2**62)
    vectors = _read_vectors(part)
    signs = _read_signs(part, vectors.shape[1])
    doubled = _least_terms(part, vectors, signs, step)
    doubled -= _terms_beyond_costs(part, vectors, signs, step, scale)
    if math.ceil(doubled / 2 / scale) < excess:
        raise Refusal("its vectors prove less than the excess of their part")


def _least_terms(part: Part, vectors: Ints, signs: Ints, step: int) -> Fraction:
    """Return the least that the terms of all pairs add up to."""
    remainder, exact = part.remainder, vectors.astype(object)
    counts = np.array([remainder.left[v] for v in part.cells], dtype=object)
    channels = set().union(*(remainder.channels[v].tolist() for v in part.cells))
    runs = sum(channel + step not in channels for channel in channels)
    squared_totals = (counts @ exact) ** 2
    plain = Fraction(sum(squared_totals[signs == 0]), max(len(channels), 1))
    added = Fraction(2 * sum(squared_totals[signs == 1]), max(len(channels) + runs, 1))
    return plain + added - int(counts @ (exact * exact).sum(axis=1))


def _terms_beyond_costs(part: Part, vectors: Ints, signs: Ints, step: int, scale: Fraction) -> int:
    cells, left, total = part.cells, part.remainder.left, 0

    def beyond(term: int, between: Between, distance: int) -> int:
        if between.separation > distance:
            return 0
        cost = sum(own for reach, own in between.soft if reach > distance)
        return max(term - 2 * (cost * scale.numerator // scale.denominator), 0)

    for i, u in enumerate(cells):
        part.remainder.deadline.check()
        if_equal = 2 * (vectors[: i + 1] @ vectors[i])
        if_adjacent = vectors[: i + 1] @ (signs * vectors[i])
        for j in np.flatnonzero((if_equal > 0) | (if_adjacent > 0)).tolist():
            v = cells[j]
            between = part.between.get((min(u, v), max(u, v))) or Between()
            pairs = math.comb(left[u], 2) if u == v else left[u] * left[v]
            equal = 0 if u == v else beyond(int(if_equal[j]), between, 0)
            total += pairs * max(equal, beyond(int(if_adjacent[j]), between, step))
    return total


def _read_signs(part: Part, rank: int) -> Ints:
    listed = sequence(part.fields.get("signs", [0] * rank), "its signs", rank, rank)
    return np.array([integer(own, "a sign", -1, 1) for own in listed], dtype=np.int64)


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
