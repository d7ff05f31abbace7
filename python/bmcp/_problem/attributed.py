"""An instance from a networkx graph and its attributes."""

from typing import Any

from .._base.errors import InputError, require_whole, shorten
from .._base.limits import MAX_SEPARATION
from .._base.notices import listed, warn
from .builder import GraphBuilder
from .graph import Graph
from .matrices import Labels, checked_demands
from .rules import Rules
from .rules_builder import LabelledRules

_LISTS = ("allowed", "blocked", "fixed")


def is_networkx(value: Any) -> bool:
    return callable(getattr(value, "nodes", None)) and callable(getattr(value, "edges", None))


def graph_from_networkx(
    network: Any, demand: Any, separation: Any, cosite: int = 1, origin: str = ""
) -> tuple[Labels, Graph, Rules | None]:
    """`origin` goes in front of each warning."""
    if not is_networkx(network) or isinstance(network, type):
        raise InputError(f"expected a networkx graph, not {type(network).__name__}")
    for name in (demand, separation):
        if isinstance(name, list | dict | set | bool) or name is None:
            raise InputError(f"an attribute must be given by its name, not as {shorten(name)}")
    nodes, edges = dict(network.nodes(data=True)), list(network.edges(data=True))
    labels = tuple(nodes)
    index = {label: v for v, label in enumerate(labels)}
    builder = GraphBuilder(lambda line: origin)
    for u, v, attributes in edges:
        if separation in attributes or "duplex" not in attributes:
            what = f"the separation of {shorten(u)} and {shorten(v)}"
            builder.add(index[u], index[v], _separation(attributes.get(separation, 1), what))
    for label, attributes in nodes.items():
        if "cosite" in attributes:
            what = f"the co-site separation of {shorten(label)}"
            builder.add(index[label], index[label], _separation(attributes["cosite"], what))
    demands = checked_demands(labels, [own.get(demand, 1) for own in nodes.values()])

    rules = LabelledRules(labels, demands)
    for kind in _LISTS:
        rules.add_lists(kind, {label: own[kind] for label, own in nodes.items() if kind in own})
    rules.add_duplex_pairs([(u, v, own["duplex"]) for u, v, own in edges if "duplex" in own])
    _warn_of_unused(origin, "node", list(nodes.values()), ("demand", demand), ("cosite", *_LISTS))
    _warn_of_unused(origin, "edge", [e[2] for e in edges], ("separation", separation), ("duplex",))
    return labels, builder.build(labels, demands, cosite), rules.build()


def _separation(value: Any, what: str) -> int:
    if type(value) is int and 0 <= value <= MAX_SEPARATION:
        return value
    return require_whole(value, what, 0, MAX_SEPARATION)


def _warn_of_unused(
    origin: str,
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
        if unused and not origin:
            likely = "weight" if "weight" in unused else unused[0]
            problems.append(f"to use it, call Instance.from_networkx(graph, {argument}={likely!r})")
    if problems:
        warn(origin + "; ".join(problems))
