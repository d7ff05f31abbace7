"""An instance from a networkx graph and its attributes."""

import numbers
from decimal import Decimal
from typing import Any

from .._base.errors import InputError, require_whole, shorten
from .._base.limits import MAX_SEPARATION
from .._base.notices import listed, warn
from .builder import GraphBuilder
from .costs import Costs
from .costs_builder import as_cost
from .edge_costs import CostFields, add_edge, cost_attributes
from .graph import Graph
from .matrices import Labels, checked_demands
from .rules import Rules
from .rules_builder import LabelledRules

_LISTS = ("allowed", "blocked", "fixed")


def is_networkx(value: Any) -> bool:
    return callable(getattr(value, "nodes", None)) and callable(getattr(value, "edges", None))


def graph_from_networkx(
    network: Any, demand: Any, separation: Any, cost: Any = None, wants_costs: bool = False
) -> tuple[Labels, Graph, Rules | None, Costs | None]:
    """`wants_costs` makes co-channel costs of the weights, unless other attributes are costs."""
    if not is_networkx(network) or isinstance(network, type):
        raise InputError(f"expected a networkx graph, not {type(network).__name__}")
    for name in (demand, separation, "cost" if cost is None else cost):
        if isinstance(name, list | dict | set | bool) or name is None:
            raise InputError(f"an attribute must be given by its name, not as {shorten(name)}")
    nodes, edges = dict(network.nodes(data=True)), list(network.edges(data=True))
    labels = tuple(nodes)
    index = {label: v for v, label in enumerate(labels)}
    builder = GraphBuilder()
    fields = _cost_fields([own for _, _, own in edges], separation, cost, wants_costs)
    for u, v, attributes in edges:
        pair = f"{shorten(u)} and {shorten(v)}"
        costs = [
            as_cost(attributes[key], f"the cost of {pair}") if key in attributes else None
            for key in fields
        ]
        distance = None
        if separation in attributes:
            distance = _separation(attributes[separation], f"the separation of {pair}")
        if distance is not None or any(costs) or "duplex" not in attributes:
            add_edge(builder, index[u], index[v], distance, costs)
    for label, attributes in nodes.items():
        if "cosite" in attributes:
            what = f"the co-site separation of {shorten(label)}"
            builder.add(index[label], index[label], _separation(attributes["cosite"], what))
    demands = checked_demands(labels, [own.get(demand, 1) for own in nodes.values()])

    rules = LabelledRules(labels, demands)
    for kind in _LISTS:
        rules.add_lists(kind, {label: own[kind] for label, own in nodes.items() if kind in own})
    rules.add_kinds({"duplex": [(u, v, own["duplex"]) for u, v, own in edges if "duplex" in own]})
    _warn_of_unused("node", list(nodes.values()), ("demand", demand), ("cosite", *_LISTS))
    others = ("duplex", *fields.in_use())
    _warn_of_unused("edge", [own for _, _, own in edges], ("separation", separation), others)
    graph = builder.build(labels, demands)
    return labels, graph, rules.build(), builder.costs.build(labels, graph)


def _cost_fields(
    edges: list[dict[Any, Any]], separation: Any, cost: Any, wants_costs: bool
) -> CostFields[Any]:
    def holds_costs(key: str) -> bool:
        return all(isinstance(own.get(key, 0), numbers.Real | Decimal) for own in edges)

    present = {key for own in edges for key in own}
    if cost is not None and edges and cost not in present:
        raise InputError(f"no edge has the attribute {shorten(cost)}")
    fields = cost_attributes(present - {separation, cost}, wants_costs, holds_costs)
    return fields if cost is None else fields._replace(soft=cost)


def _separation(value: Any, what: str) -> int:
    if type(value) is int and 0 <= value <= MAX_SEPARATION:
        return value
    return require_whole(value, what, 0, MAX_SEPARATION)


def _warn_of_unused(
    kind: str,
    items: list[dict[Any, Any]],
    role: tuple[str, Any],
    others: tuple[str, ...],
) -> None:
    """`role` is the argument that names an attribute, and the name that it was given."""
    argument, name = role
    present = dict.fromkeys(key for attributes in items for key in attributes)
    unused = [key for key in present if key != name and key not in others]
    problems = []
    if name not in present and name != argument:
        problems.append(f"no {kind} has the attribute {shorten(name)}")
    if unused:
        problems.append(f"not used: the {kind} attribute{'s' * (len(unused) > 1)} {listed(unused)}")
    if problems and name not in present:
        problems.append(f"every {argument} is 1")
        if unused:
            likely = "weight" if "weight" in unused else unused[0]
            problems.append(f"to use it, call Instance.from_networkx(graph, {argument}={likely!r})")
    if problems:
        warn("; ".join(problems))
