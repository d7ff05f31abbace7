"""The price vectors that guide and prune a core search.

The best prices change as demands are used up, so each table also gets vectors for random demands.
Any vector without a gaining cycle prunes soundly; the C++ table rechecks that in integers.
"""

import random

from ..._base.limits import MAX_AUTOMATON_STATES
from ..._problem.graph import Vertices
from ..bounds.prices import SubsetPricer, largest_scale
from ..bounds.subsets import heavy_cliques
from ..state.pieces import Piece
from ..state.prices import Cut, Prices
from ..state.work import Engine, Work
from .table import LANES, VectorTable

_FINEST_SCALE = 55440  # finer ones leave too few of the table's 32 bits for the span
_BYTES_PER_STATE = 5000  # room for the states that a search adds, and for their potentials
# The checker rebuilds the automata, and must be able to: these are within its limits.
_MAX_STATES = MAX_AUTOMATON_STATES // 2
_MAX_STATES_IN_ALL = 3 * MAX_AUTOMATON_STATES
_INHERITED_CUTS = 100  # the latest of each earlier table; older ones no longer bind


class Pool:
    """A pool holds one engine's tables, which carry over from one core to the next."""

    def __init__(self, piece: Piece, rng: random.Random, max_bytes: int) -> None:
        self._piece, self._params = piece, piece.params.tables
        self._rng, self._max_bytes, self._stop = rng, max_bytes, piece.stop
        self._scale = min(_FINEST_SCALE, largest_scale(piece.span + piece.max_separation, 2**29))
        self._too_large: dict[Vertices, int] = {}  # the state cap that each has passed
        self._earlier: list[VectorTable] = []  # those of the previous core
        self.tables: list[VectorTable] = []  # the tightest first

    def cover(self, core: Vertices, beam: int) -> Engine:
        """Price the whole core if its automaton is small enough, and otherwise parts of it."""
        params = self._params
        max_states = min(
            params.first_max_states + params.states_per_beam * beam, params.most_states
        )
        self._earlier = self.tables
        self.tables = [table for table in self.tables if set(table.vertices) <= set(core)]
        if not self._scale:
            return
        if not (yield from self._include(core, self._piece.max_separation, max_states)):
            yield from self._cover_in_parts(core, max_states)
        self.tables.sort(key=lambda table: (-round(table.best.value, 2), -len(table.vertices)))
        del self.tables[params.max_tables :]
        self._earlier = []

    def _cover_in_parts(self, core: Vertices, max_states: int) -> Engine:
        """The subsets behind the bound are known to prune and may be large; cliques are many."""
        piece = self._piece
        for prices in piece.priced:
            if set(prices.support) <= set(core):
                yield from self._include(prices.support, prices.clip, 20 * max_states)
        for _, clique in (yield from heavy_cliques(piece, core, self._params.max_tables)):
            if not self._is_covered(clique):
                yield from self._include_around(clique, core, max_states // 3)

    def _is_covered(self, vertices: Vertices) -> bool:
        return any(set(vertices) <= set(table.vertices) for table in self.tables)

    def _include_around(self, clique: Vertices, core: Vertices, max_states: int) -> Engine:
        """Include the clique with its two closest neighbours in the core, or as much as fits."""
        piece = self._piece
        ranked = [
            v
            for group in (clique, set(core) - set(clique))
            for v in sorted(group, key=lambda v: piece.tie(v, clique), reverse=True)
        ]
        for size in range(min(len(clique) + 2, len(ranked)), 0, -2):
            subset = tuple(sorted(ranked[:size]))
            if (yield from self._include(subset, piece.max_separation, max_states)):
                return

    def _include(self, vertices: Vertices, clip: int, max_states: int) -> Work[bool]:
        """See that some table covers these vertices. False if their automaton is too large."""
        if self._is_covered(vertices):
            return True
        room = _MAX_STATES_IN_ALL - sum(table.pricer.automaton.num_states for table in self.tables)
        pricer = yield from self._new_pricer(vertices, clip, min(max_states, room, _MAX_STATES))
        if pricer is None:
            return False
        best = yield from pricer.solve(self._piece.demands_of(vertices), 0, self._known_cuts(clip))
        if best is None:
            return False
        self._piece.offer_prices(best)
        replaced = [
            old
            for old in self._earlier
            if old.pricer.clip == clip and set(old.vertices) <= set(vertices)
        ]
        table = VectorTable(pricer, best, self._scale, self._bytes_for(pricer))
        yield from self._fill(table, best, replaced)
        self.tables = [old for old in self.tables if old not in replaced] + [table]
        return True

    def _new_pricer(
        self, vertices: Vertices, clip: int, max_states: int
    ) -> Work[SubsetPricer | None]:
        is_hopeless = len(vertices) > self._piece.params.subsets.max_size or any(
            cap >= max_states and set(large) <= set(vertices)
            for large, cap in self._too_large.items()
        )
        if is_hopeless:
            return None
        pricer = SubsetPricer(self._piece.graph, vertices, clip, max_states, self._stop)
        yield pricer.build_seconds
        if not pricer.usable:
            self._too_large[vertices] = max_states
            return None
        return pricer

    def _known_cuts(self, clip: int) -> list[Cut]:
        cuts = [cut for prices in self._piece.priced if prices.clip == clip for cut in prices.cuts]
        for table in self._earlier:
            if table.pricer.clip == clip:
                cuts += table.pricer.cuts[-_INHERITED_CUTS:]
        return cuts

    def _bytes_for(self, pricer: SubsetPricer) -> int:
        """Small automata are many, and together they must stay within the memory too."""
        share = self._max_bytes // self._params.max_tables
        return min(self._max_bytes // 2, share + _BYTES_PER_STATE * pricer.automaton.num_states)

    def _fill(self, table: VectorTable, best: Prices, replaced: list[VectorTable]) -> Engine:
        """Give a table its first vectors: the best prices, and those that it inherits or else some
        random ones."""
        inherited = [vector for old in replaced for vector in old.vectors_on(table.vertices)]
        vectors = [
            table.rescaled(best),
            *self._rng.sample(inherited, min(len(inherited), LANES - 1)),
        ]
        for _ in range(0 if inherited else self._params.random_vectors):
            demands = [w * self._rng.random() for w in self._piece.demands_of(table.vertices)]
            if prices := (yield from table.pricer.solve(demands)):
                vectors.append(table.rescaled(prices))
        yield from table.add(vectors, self._stop)
