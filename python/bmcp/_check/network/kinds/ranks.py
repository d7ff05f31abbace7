"""The kind `ranks` has an LRAT proof that the members have no plan on some number of classes.

A *class* is a channel or a pair of twins (../twins.py), and a *side* is one channel of a class.
Take a plan on at most k classes, and add further classes until they are k. Their numbers in order
are their *ranks*. The formula says which class has each rank, and on which rank and side each
member has a channel. The plan satisfies it, with each variable true exactly if what it stands for
holds. Further demand, conflicts and other duplex rules are left out, which only relaxes the
problem.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from itertools import combinations, count, pairwise, product

from ...fields import LimitPassed, Refusal, integer
from ...lrat import derive_by_lrat
from ...lrat_file import open_proof, read_steps
from ..argument import Argument
from ..clauses import FALSE, TRUE
from ..scope import Scope
from ..twins import read_twins

_MAX_CHANNELS = 128
_MAX_SEPARATION_CLAUSES = 2_000_000
_MAX_LITERALS = 50_000_000

Place = tuple[int, int]  # rank, side


def bound(argument: Argument) -> float:
    formula = _Formula(argument)
    with open_proof(argument.fields, argument.folder) as proof:
        derive_by_lrat(formula.clauses(), read_steps(proof), [frozenset()], argument.deadline)
    return (formula.num_ranks + 1) * len(formula.offsets)


def clauses(argument: Argument) -> Iterator[list[int]]:
    return _Formula(argument).clauses()


class _Formula:
    def __init__(self, argument: Argument) -> None:
        if argument.fields["version"] < 5:
            raise Refusal("the kind ranks needs version 5")
        self._cells, self._scope = argument.cells, Scope(argument, argument.members())
        listed: set[int] = set()
        for cell in self._scope.members:
            listed.update(self._scope.list_of(cell))
            if len(listed) > _MAX_CHANNELS:
                raise LimitPassed(f"its cells have more than the limit of {_MAX_CHANNELS} channels")
        self.offsets = [0]  # how far each side lies above the lowest channel of its class
        if twins := read_twins(argument):
            listed = {channel for channel, twin in twins.items() if channel < twin}
            self.offsets.append(twins[min(listed)] - min(listed))
        self._classes = sorted(listed)
        self.num_ranks = integer(argument.fields.get("ranks"), "the ranks", 1, len(listed))
        # The rank j has the class j + p, and these are the possible p.
        self._skips = range(len(listed) - self.num_ranks + 1)
        self._places = list(product(range(self.num_ranks), range(len(self.offsets))))
        self._variables = count(self.num_ranks * len(self._skips) + 1)
        self._x: dict[int, dict[Place, int]] = {}
        self._far: dict[tuple[Place, Place, int], int] = {}  # "at least this far apart"

    def clauses(self) -> Iterator[list[int]]:
        num_literals = 0
        for clause in self._all_clauses():
            if (num_literals := num_literals + len(clause)) > _MAX_LITERALS:
                raise LimitPassed(f"its formula is above the limit of {_MAX_LITERALS:,} literals")
            yield clause

    def _all_clauses(self) -> Iterator[list[int]]:
        edges = [
            (u, v, separation)
            for u, own in self._scope.separations().items()
            for v, separation in own.items()
            if u < v
        ]
        if len(edges) * len(self._places) ** 2 > _MAX_SEPARATION_CLAUSES:
            raise LimitPassed(f"it has more than the limit of {_MAX_SEPARATION_CLAUSES:,} clauses")
        separations = {separation for _, _, separation in edges}
        yield from self._rank_clauses()
        for cell in self._scope.members:
            yield from self._member_clauses(cell)
        for lower, higher in combinations(range(self.num_ranks), 2):
            for shift in sorted({b - a for a, b in product(self.offsets, repeat=2)}):
                yield from self._distance_clauses(lower, higher, shift, separations)
        yield from self._separation_clauses(edges)

    def _r(self, rank: int, skip: int) -> int:
        return rank * len(self._skips) + skip + 1

    def _rank_clauses(self) -> Iterator[list[int]]:
        rows = [[self._r(rank, skip) for skip in self._skips] for rank in range(self.num_ranks)]
        for row in rows:
            yield row
            yield from ([-one, -other] for one, other in combinations(row, 2))
        for lower, higher in pairwise(rows):
            for skip in self._skips:
                yield [-lower[skip], *higher[skip:]]
                yield [-higher[skip], *lower[: skip + 1]]

    def _member_clauses(self, cell: int) -> Iterator[list[int]]:
        self._cells.deadline.check()
        partner = self._cells.duplex[cell][0][0] if len(self.offsets) == 2 else None
        if partner is not None and partner in self._x:  # it is on the other side of the same rank
            x = {(rank, side): self._x[partner][rank, 1 - side] for rank, side in self._places}
        else:
            x = {place: next(self._variables) for place in self._places}
            yield list(x.values())
        self._x[cell], listed = x, set(self._scope.list_of(cell))
        for rank, side in self._places:
            channels = (self._classes[rank + skip] + self.offsets[side] for skip in self._skips)
            options = [self._r(rank, skip) for skip, c in enumerate(channels) if c in listed]
            if len(options) < len(self._skips):
                yield [-x[rank, side], *options]

    def _distance_clauses(
        self, lower: int, higher: int, shift: int, separations: set[int]
    ) -> Iterator[list[int]]:
        """Define how far apart two ranks are, on sides whose offsets differ by `shift`."""
        self._cells.deadline.check()
        distances = {
            (p, q): abs(self._classes[higher + q] + shift - self._classes[lower + p])
            for p, q in product(self._skips, repeat=2)
            if p <= q
        }
        possible: list[float] = [*sorted(set(distances.values())), math.inf]
        # A separation above every possible distance rounds to infinity.
        rounded = {d: possible[bisect_left(possible, d)] for d in separations}
        literals = {possible[0]: TRUE, math.inf: FALSE}
        weaker = TRUE
        for least in sorted(set(rounded.values()) - set(literals)):
            self._cells.deadline.check()
            far = literals[least] = next(self._variables)
            if weaker != TRUE:
                yield [-far, weaker]
            weaker = far
            for skip in self._skips:
                above = [q for q in self._skips[skip:] if distances[skip, q] >= least]
                below = [p for p in self._skips[: skip + 1] if distances[p, skip] >= least]
                yield [-far, -self._r(lower, skip), *(self._r(higher, q) for q in above)]
                yield [-far, -self._r(higher, skip), *(self._r(lower, p) for p in below)]
        for (a, one), (b, other) in product(enumerate(self.offsets), repeat=2):
            if other - one == shift:
                for separation, distance in rounded.items():
                    self._far[(lower, a), (higher, b), separation] = literals[distance]

    def _are_far(self, one: Place, other: Place, separation: int) -> int:
        if one[0] != other[0]:
            return self._far[min(one, other), max(one, other), separation]
        return TRUE if abs(self.offsets[one[1]] - self.offsets[other[1]]) >= separation else FALSE

    def _separation_clauses(self, edges: list[tuple[int, int, int]]) -> Iterator[list[int]]:
        found = set()
        for u, v, separation in edges:
            self._cells.deadline.check()
            for one, other in product(self._places, repeat=2):
                x, other_x = self._x[u][one], self._x[v][other]
                far = self._are_far(one, other, separation)
                if far != TRUE:
                    found.add((min(x, other_x), max(x, other_x), far))
        for x, other_x, far in sorted(found):
            clause = [-x] if x == other_x else [-x, -other_x]
            yield clause if far == FALSE else [*clause, far]
