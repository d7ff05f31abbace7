"""The problem to solve, under the user's own labels."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .._base.errors import InputError, shorten
from .attributed import graph_from_networkx
from .graph import Graph, Ints
from .matrices import graph_from_matrix
from .notation import Notation
from .rules import Rules
from .rules_builder import LabelledRules
from .site_records import graph_from_sites
from .sites import Sites


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Cells with demands, the separations between them, and any further rules. Immutable.

    Get one from `bmcp.read`, or from `from_matrix`, `from_networkx` or `from_sites`.
    """

    labels: tuple[Hashable, ...]
    _graph: Graph
    # Released pickles lack the following, and so get these defaults.
    _rules: Rules | None = None
    _sites: Sites | None = None  # for the map only
    _current: Ints | None = None  # rows (v, channel) of a plan on air that came with the file
    _unit: str | None = None

    @classmethod
    def from_matrix(
        cls, separations: Any, demands: Any = None, *, labels: Iterable[Hashable] | None = None
    ) -> "Instance":
        """An instance from a square matrix and a demand per row.

        The matrix is nested lists, an array, a DataFrame or a scipy sparse matrix. Its diagonal
        holds the co-site separations, and one triangle is enough. pandas objects are aligned by
        their labels, and keep them. Otherwise demands default to 1 and labels to 1..n.
        """
        return cls(*graph_from_matrix(separations, demands, labels))

    @classmethod
    def from_networkx(
        cls, graph: Any, *, demand: str = "demand", separation: str = "separation"
    ) -> "Instance":
        """An instance from a networkx graph; loops give co-site separations.

        `demand` and `separation` name the node and edge attributes. Both default to 1. Nodes may
        also carry `cosite`, `allowed`, `blocked` and `fixed`, and edges `duplex`.
        """
        return cls(*graph_from_networkx(graph, demand, separation))

    @classmethod
    def from_sites(
        cls,
        sites: Any,
        reuse: Any,
        demands: Any = None,
        *,
        cosite: int = 1,
        geographic: bool = False,
    ) -> "Instance":
        """An instance from where the masts stand.

        sites: a mapping from name to (x, y), rows of (name, x, y, demand), or records or a
            DataFrame with the columns of a site table.
        reuse: "1.5:2,2.5:1" or {1.5: 2, 2.5: 1}: separation 2 below distance 1.5, 1 below 2.5.
        geographic: whether pairs are (latitude, longitude), with distances in kilometres.
        """
        return cls(*graph_from_sites(sites, reuse, demands, cosite, geographic))

    def restrict(
        self,
        *,
        allowed: Any = None,
        blocked: Any = None,
        fixed: Any = None,
        duplex: Any = None,
        conflicts: Any = None,
    ) -> "Instance":
        """A new instance with these rules on top of any that this one has.

        allowed, blocked: channels for every cell, or a mapping from cell to channels. Channels are
            a collection, a range, or text such as "1-10 14, 20..30".
        fixed: a mapping from cell to channels that must be among its own.
        duplex: (u, v, k): two cells of demand 1 lie exactly k apart.
        conflicts: (u, a, v, b): u on channel a and v on channel b, not both.

        If the instance has a `unit`, numbers are hertz, and text is in that unit, as in a flag.
        """
        rules = LabelledRules(self.labels, self.demands, self._rules)
        notation = Notation(self._unit)
        rules.add_lists("allowed", allowed, notation)
        rules.add_lists("blocked", blocked, notation)
        rules.add_lists("fixed", fixed, notation)
        rules.add_duplex_pairs(duplex)
        rules.add_conflicts(conflicts)
        return replace(self, _rules=rules.build())

    @property
    def unit(self) -> str | None:
        """The unit in which frequencies are shown, such as "MHz". If there is one, every channel
        and separation here is in hertz."""
        return self._unit

    @cached_property
    def demands(self) -> tuple[int, ...]:
        """How many colors each vertex needs, in the order of `labels`."""
        return tuple(self._graph.demands.tolist())

    def separation(self, u: Hashable, v: Hashable) -> int:
        """The least distance between a color of `u` and one of `v`; 0 if they are unrelated."""
        for label in (u, v):
            if not isinstance(label, Hashable) or label not in self._index:
                raise InputError(f"unknown vertex {shorten(label)}")
        return self._graph.separation(self._index[u], self._index[v])

    def edges(self) -> Iterator[tuple[Hashable, Hashable, int]]:
        """Each pair of different vertices with a separation, once, as (u, v, separation)."""
        for u, v, separation in self._graph.edges.tolist():
            yield self.labels[u], self.labels[v], separation

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return {label: position for position, label in enumerate(self.labels)}

    def __len__(self) -> int:
        return len(self.labels)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        own, theirs = self._graph, other._graph
        return (
            self.labels == other.labels
            and np.array_equal(own.demands, theirs.demands)
            and np.array_equal(own.cosite, theirs.cosite)
            and np.array_equal(own.edges, theirs.edges)
            and self._rules == other._rules
        )

    def __hash__(self) -> int:
        return hash((self.labels, self.demands, len(self._graph.edges)))

    def __repr__(self) -> str:
        edges, channels = len(self._graph.edges), self._graph.demands.sum()
        rules = f", with {', '.join(self._rules.names())}" if self._rules else ""
        return f"<Instance: {len(self)} vertices, {edges} edges, {channels} channels{rules}>"
