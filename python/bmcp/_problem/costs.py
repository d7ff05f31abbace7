"""What a plan pays where separations are soft, channels are noisy, or cells must move.

Costs are decimals. They are held as integers in units of their last decimal place, so that all
arithmetic on them is exact.
"""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache, partial
from typing import Any

import numpy as np

from .distances import dearer_distances
from .graph import Bools, Graph, Ints, with_edges

Amount = int | Decimal  # a value as users see it: an int if all costs are whole


def plain_digits(amount: Amount) -> str:
    """Write an amount exactly, and without an exponent."""
    return f"{Decimal(amount):f}"


@dataclass(frozen=True, eq=False)
class Costs:
    places: int  # an integer here stands for itself divided by 10 to this power
    soft: Ints  # sorted rows (u, v, distance, cost) with u <= v, each pair and distance once
    of_channels: Ints  # sorted rows (v, channel, cost), each cell and channel once
    of_moves: Ints  # by vertex
    # These are sorted rows (u, v, first, last, step, cost) with u <= v, as in distances.py.
    differences: Ints = field(default_factory=lambda: np.zeros((0, 6), np.int64))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Released pickles have no differences."""
        self.__dict__.update({"differences": np.zeros((0, 6), np.int64), **state})

    @classmethod
    def none(cls, size: int) -> "Costs":
        return cls(
            0, np.zeros((0, 4), np.int64), np.zeros((0, 3), np.int64), np.zeros(size, np.int64)
        )

    @property
    def arrays(self) -> tuple[Ints, ...]:
        """Stored fingerprints depend on this order."""
        later = [self.differences] if len(self.differences) else []
        return self.soft, self.of_channels, self.of_moves, *later

    @property
    def of_pairs(self) -> Ints:
        """The soft separations and the differences together, in the form of the latter."""
        u, v, distance, cost = self.soft.T
        near = np.column_stack((u, v, 0 * u, distance - 1, 0 * u + 1, cost))
        return np.concatenate((near, self.differences))

    @property
    def pair_costs(self) -> Ints:
        """The last column of `of_pairs`. For a large network, all columns take hundreds of MB."""
        return np.concatenate((self.soft[:, -1], self.differences[:, -1]))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Costs):
            return NotImplemented
        is_alike = (self.places, len(self.arrays)) == (other.places, len(other.arrays))
        return is_alike and all(map(np.array_equal, self.arrays, other.arrays))

    def __hash__(self) -> int:
        return hash((self.places, len(self.soft)))

    def amount(self, scaled: int) -> Amount:
        """Turn an integer of these tables into the cost that it stands for."""
        if not self.places:
            return scaled
        whole, rest = divmod(scaled, 10**self.places)
        return Decimal(f"{whole}.{rest:0{self.places}}".rstrip("0").rstrip("."))

    def names(self) -> list[str]:
        """List the kinds of cost that are in use, as messages name them."""
        in_use = {
            "soft separations": len(self.soft),
            "soft differences": len(self.differences),
            "channel costs": len(self.of_channels),
            "move costs": self.of_moves.any(),
        }
        return [name for name, is_used in in_use.items() if is_used]

    def is_dearer(self, scaled: int) -> Bools:
        """Flag the soft separations within which two channels cost more than this together.

        Two channels just under a row's distance apart pay that row and the later ones of its pair.
        """
        u, v, _, cost = self.soft.T
        pairs = u * len(self.of_moves) + v
        from_here_on = np.append(np.cumsum(cost[::-1])[::-1], 0)
        paid = from_here_on[:-1] - from_here_on[np.searchsorted(pairs, pairs, side="right")]
        is_dearer: Bools = paid > min(scaled, 2**62)
        return is_dearer

    def hardened(self, graph: Graph, tolerate: Amount) -> Graph:
        """Return the graph in which two channels may not cost more than `tolerate` together."""
        u, v, distance, _ = self.soft.T
        is_too_dear = self.is_dearer(self._scaled_down(tolerate))
        cosite = graph.cosite.copy()
        is_own = is_too_dear & (u == v)
        np.maximum.at(cosite, u[is_own], distance[is_own])
        edges = with_edges(graph.edges, self.soft[is_too_dear & (u != v), :3])
        return Graph(graph.demands, cosite, edges)

    def hardened_differences(self, tolerate: Amount) -> list[tuple[int, ...]]:
        """Return the rows (u, v, first, last, step) that this forbids as well. A pair's differences
        add up with each other, and with its soft separations."""
        pairs = {(u, v) for u, v in self.differences[:, :2].tolist()}
        by_pair: dict[tuple[int, int], tuple[tuple[int, ...], ...]] = dict.fromkeys(pairs, ())
        for u, v, *rest in self.of_pairs.tolist() if pairs else ():
            if (u, v) in pairs:
                by_pair[u, v] += (tuple(rest),)
        too_dear = cache(partial(dearer_distances, most=self._scaled_down(tolerate)))
        return [(*pair, *run) for pair, rows in by_pair.items() for run in too_dear(rows)]

    def _scaled_down(self, amount: Amount) -> int:
        numerator, denominator = amount.as_integer_ratio()
        return int(numerator * 10**self.places // denominator)
