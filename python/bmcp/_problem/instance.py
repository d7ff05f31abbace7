"""The problem to solve, under the user's own labels."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .._base.errors import InputError, shorten
from . import labelled_costs
from .attributed import graph_from_networkx
from .costs import Amount, Costs
from .graph import Graph, Ints
from .matrices import graph_from_matrix
from .rules import KINDS, Rules
from .rules.differences import Differences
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
    _costs: Costs | None = None

    @classmethod
    def from_matrix(
        cls,
        separations: Any,
        demands: Any = None,
        *,
        labels: Iterable[Hashable] | None = None,
        costs: bool = False,
    ) -> "Instance":
        """An instance from a square matrix and a demand per row.

        The matrix is nested lists, an array, a DataFrame or a scipy sparse matrix. Its diagonal
        holds the co-site separations, and one triangle is enough. pandas objects are aligned by
        their labels, and keep them. Otherwise demands default to 1 and labels to 1..n.
        With `costs`, the entries are co-channel costs, and the two triangles add up.
        """
        names, graph, paid = graph_from_matrix(separations, demands, labels, bool(costs))
        return cls(names, graph, _costs=paid)

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        *,
        demand: str = "demand",
        separation: str = "separation",
        cost: str | None = None,
    ) -> "Instance":
        """An instance from a networkx graph; loops give co-site separations.

        `demand` and `separation` name the node and edge attributes. Both default to 1. Nodes may
        also carry `cosite`, `allowed`, `blocked` and `fixed`, and edges `duplex`.

        `cost` names the edge attribute that makes a separation soft; by default that is "cost".
        The attributes `co` and `adjacent` are what equal and adjacent channels cost.
        """
        labels, own, rules, costs = graph_from_networkx(graph, demand, separation, cost)
        return cls(labels, own, rules, _costs=costs)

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
            A step such as "4:1@0.3" is soft, and costs 0.3.
        geographic: whether pairs are (latitude, longitude), with distances in kilometres.
        """
        labels, graph, rules, places, costs = graph_from_sites(
            sites, reuse, demands, cosite, geographic
        )
        return cls(labels, graph, rules, places, _costs=costs)

    def restrict(
        self,
        *,
        allowed: Any = None,
        blocked: Any = None,
        fixed: Any = None,
        duplex: Any = None,
        conflicts: Any = None,
        soft_separations: Any = None,
        channel_costs: Any = None,
        move_cost: Any = None,
        **more: Any,
    ) -> "Instance":
        """A new instance with these rules and costs on top of any that this one has.

        allowed, blocked: channels for every cell, or a mapping from cell to channels. Channels are
            a collection, a range, or text such as "1-10 14, 20..30".
        fixed: a mapping from cell to channels that must be among its own.
        duplex: (u, v, k): two cells of demand 1 lie exactly k apart.
        conflicts: (u, a, v, b): u on channel a and v on channel b, not both.
        differences: (u, v, "7 14-15") or (u, v, "mod 3"): no channel of u and channel of v are so
            far apart. With a fourth entry they may be, at that cost.
        intermod: entries such as {"sources": cells, "victims": cells, "spacing": {"2T3O": 3},
            "filter": 500}. The victims are by default the sources.
        soft_separations: (u, v, d, cost): each channel of u and channel of v that are less than d
            apart cost this much.
        channel_costs: a mapping from cell to a mapping from channel to what using it costs.
        move_cost: for each channel of the current plan that a cell gives up; one number, or a
            mapping by cell.

        If the instance has a `unit`, numbers are hertz, and text is in that unit, as in a flag.
        """
        for name in more.keys() - KINDS.keys():
            raise TypeError(f"Instance.restrict() got an unexpected keyword argument {name!r}")
        rules = LabelledRules(self.labels, self.demands, self._rules, self._unit)
        rules.add_lists("allowed", allowed)
        rules.add_lists("blocked", blocked)
        rules.add_lists("fixed", fixed)
        rules.add_kinds({"duplex": duplex, "conflicts": conflicts, **more})
        costs = rules.costs
        labelled_costs.add_soft_separations(costs, rules.cells, soft_separations)
        labelled_costs.add_channel_costs(costs, rules.cells, channel_costs)
        labelled_costs.add_move_costs(costs, rules.cells, move_cost)
        if costs and self._costs:
            costs.add_all(self._costs)
        all_costs = costs.build(self.labels, self._graph) if costs else self._costs
        return replace(self, _rules=rules.build(), _costs=all_costs)

    def _posed(self, uses_costs: bool, tolerate: Amount | None) -> "Instance":
        """Return the instance that a question is about. What costs more than `tolerate` is hard
        in it. An objective that uses no costs tolerates none by default, and the costs are gone."""
        if self._costs is None or (uses_costs and tolerate is None):
            return self
        graph = self._costs.hardened(self._graph, tolerate or 0)
        rules = self._rules
        if too_dear := Differences.of(self._costs.hardened_differences(tolerate or 0)):
            rules = (rules or Rules.none(len(self))).adding(too_dear)
        return replace(self, _graph=graph, _rules=rules, _costs=self._costs if uses_costs else None)

    @cached_property
    def _strict_graph(self) -> Graph:
        return self._posed(uses_costs=False, tolerate=None)._graph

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
        """The least distance between a color of `u` and one of `v`; 0 if they are unrelated.
        A soft separation counts too."""
        for label in (u, v):
            if not isinstance(label, Hashable) or label not in self._index:
                raise InputError(f"unknown vertex {shorten(label)}")
        return self._strict_graph.separation(self._index[u], self._index[v])

    def edges(self) -> Iterator[tuple[Hashable, Hashable, int]]:
        """Each pair of different vertices with a hard or soft separation, as (u, v, separation)."""
        for u, v, separation in self._strict_graph.edges.tolist():
            yield self.labels[u], self.labels[v], separation

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return {label: position for position, label in enumerate(self.labels)}

    def _extras(self) -> list[str]:
        """Name the kinds of rule and cost that are in use."""
        return [name for part in (self._rules, self._costs) if part for name in part.names()]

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
            and self._costs == other._costs
        )

    def __hash__(self) -> int:
        return hash((self.labels, self.demands, len(self._graph.edges)))

    def __repr__(self) -> str:
        edges, channels = len(self._graph.edges), self._graph.demands.sum()
        rules = f", with {', '.join(self._extras())}" if self._extras() else ""
        return f"<Instance: {len(self)} vertices, {edges} edges, {channels} channels{rules}>"
