"""Checks the fields `swaps` and `cliques`, which add clauses that shorten a proof of `least_true`.

Both are about the plans of the members alone, within the number of channels that is to be refuted.
If there is such a plan, then one satisfies the added clauses too:

- A *swap* exchanges some members two by two, and maps their rules onto themselves. So it turns a
  plan into one with the same channels. Take the plan that comes first in the order of a dictionary.
  In it, the lowest member that a swap moves is on no higher channel than its image.
- A *class* is what the objective pays for: a channel, or a pair of twins (twins.py). No two members
  of a *clique* can use the same class. If a clique needs as many classes as the plan may use, it
  has every class that is used at all.
"""

from itertools import combinations
from typing import Any

from ..fields import Refusal, integer, limited, sequence
from .argument import Argument
from .scope import Scope

_MAX_SHORTCUTS = 20_000  # of each sort


class Shortcuts:
    def __init__(self, argument: Argument, scope: Scope, has_twins: bool) -> None:
        self._fields, self._cells, self._scope = argument.fields, argument.cells, scope
        self._has_twins = has_twins
        self._members, self._separations = set(scope.members), scope.separations()
        self._in_conflicts = {cell for cell, _ in self._cells.conflicts}

    def ordered_pairs(self) -> list[tuple[int, int]]:
        """Return for each swap the lowest member that it moves, and that member's image."""
        pairs = []
        for swap in limited(self._fields.get("swaps", []), "the swaps", 0, _MAX_SHORTCUTS):
            image = self._read_swap(swap)
            for cell in image:
                self._cells.deadline.check()
                self._require_same_rules(cell, image)
            pairs.append((min(image), image[min(image)]))
        return pairs

    def cliques(self, classes_allowed: int) -> list[list[int]]:
        cliques = []
        for listed in limited(self._fields.get("cliques", []), "the cliques", 0, _MAX_SHORTCUTS):
            clique = self._cells.members(listed, "the cells of a clique")
            if not self._members.issuperset(clique):
                raise Refusal("a clique has a cell that is no member")
            if sum(map(self._cells.left, clique)) < classes_allowed:
                raise Refusal("a clique needs fewer channels than a plan may use")
            for u, v in combinations(clique, 2):
                self._cells.deadline.check()
                if self._may_share_class(u, v):
                    raise Refusal("two cells of a clique could use the same channels")
            cliques.append(clique)
        return cliques

    def _read_swap(self, swap: Any) -> dict[int, int]:
        """Return the image of each member that the swap moves."""
        pairs = [
            [integer(cell, "a swapped cell", 0, len(self._cells) - 1) for cell in pair]
            for entry in sequence(swap, "a swap", 1, len(self._cells))
            for pair in [sequence(entry, "a swapped pair", 2, 2)]
        ]
        image = {u: v for pair in pairs for u, v in (pair, pair[::-1])}
        if len(image) != 2 * len(pairs) or not self._members.issuperset(image):
            raise Refusal("a swap must name members, and each only once")
        return image

    def _require_same_rules(self, cell: int, image: dict[int, int]) -> None:
        other, channels = image[cell], self._scope.list_of(cell)
        if self._cells.left(cell) != 1 or not channels or cell in self._in_conflicts:
            raise Refusal("a swapped cell must need one channel, and have a list and no conflicts")
        separations = {image.get(v, v): d for v, d in self._separations[cell].items()}
        partners = {(image.get(v, v), distance) for v, distance in self._partners(cell)}
        if (
            channels != self._scope.list_of(other)
            or separations != self._separations[other]
            or partners != set(self._partners(other))
        ):
            raise Refusal("a swap exchanges cells whose rules differ")

    def _partners(self, cell: int) -> list[tuple[int, int]]:
        return [(v, distance) for v, distance in self._cells.duplex[cell] if v in self._members]

    def _may_share_class(self, u: int, v: int) -> bool:
        if not self._has_twins:
            return not self._are_apart(u, v)
        if not self._partners(u) or not self._partners(v):
            raise Refusal("the duplex partners of a clique must be members")
        (u_partner, _), (v_partner, _) = self._partners(u)[0], self._partners(v)[0]
        # Two pairs on the same twins lie the same way round, or else crosswise.
        may_lie_alike = not (self._are_apart(u, v) or self._are_apart(u_partner, v_partner))
        may_lie_crosswise = not (self._are_apart(u, v_partner) or self._are_apart(u_partner, v))
        return may_lie_alike or may_lie_crosswise

    def _are_apart(self, u: int, v: int) -> bool:
        return self._separations[u].get(v, 0) > 0
