"""What the attributes of nodes and edges mean, whichever kind of file they come from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ..._base.errors import shorten
from ..._base.limits import MAX_MARKUP_BYTES
from ..._base.notices import listed
from ..._problem.edge_costs import cost_attributes
from ..._problem.instance import Instance
from ..._problem.notation import Basis, is_number
from ..demands import CellColumns, Demands
from ..given import Given
from ..named_edges import NamedEdges
from ..tables.headings import Heading
from ..tables.place import Place

OF_EDGES = ("separation", "weight", "duplex", "cost", "co", "adjacent")
OF_NODES = ("demand", "cosite", "allowed", "blocked", "fixed")


@dataclass(frozen=True)
class Element:
    """A node with its name, or an edge with the names of its ends."""

    line: int
    names: tuple[str, ...]
    attributes: dict[str, str]  # an empty text counts as none given, as in a table


def as_texts(attributes: Mapping[Any, Any]) -> dict[str, str]:
    """Write attributes that a parser gave as Python values."""
    return {
        str(key): " ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        for key, value in attributes.items()
    }


def graph_place(given: Given) -> Place:
    """Programs write these files, with the point as the decimal mark."""
    return given.place.with_notation(".", Basis.FORMAT)


def require_small_markup(given: Given, title: str) -> None:
    if len(given.source.data) > MAX_MARKUP_BYTES:
        limit = MAX_MARKUP_BYTES >> 20
        raise given.place.error(0, f"larger than the limit of {limit} MB for {title}")


def graph_instance(given: Given, nodes: list[Element] | None, edges: list[Element]) -> Instance:
    """`nodes` is None for a file that has only edges."""
    place = graph_place(given)
    own = None if nodes is None else _demands_of(place, nodes)
    named = NamedEdges(place)
    keys = _keys(edges)
    fields = cost_attributes(keys, given.wants_costs, lambda key: _holds_costs(edges, key, keys))
    has_weights = "weight" in keys and not fields.in_use()
    chosen = "weight" if has_weights and "separation" not in keys else "separation"
    if chosen == "weight":
        place.warn(0, "the edge attribute 'weight' is read as the separation")
    _warn_of_unused(place, "edge", keys, (chosen, "duplex", *fields.in_use()))
    declared = {node.names[0] for node in nodes or ()}
    for edge in edges:
        (u, v), line = edge.names, edge.line
        for end in edge.names if nodes is not None else ():
            if end not in declared:
                raise place.error(line, f"an edge ends at {shorten(end)}, which is no node")
        separation, duplex = edge.attributes.get(chosen), edge.attributes.get("duplex")
        if duplex:
            named.add_duplex(u, v, place.separation(line, duplex, "duplex distance"), line)
        texts = [edge.attributes.get(key or "") for key in fields]
        if separation or any(texts) or not duplex:
            costs = [place.cost(line, text) if text else None for text in texts]
            value = place.separation(line, separation) if separation else None
            named.add_edge(u, v, value, costs, line)
    return named.instance(given, own)


def _holds_costs(edges: list[Element], key: str, keys: list[str]) -> bool:
    """Beside a weight that is read as the separation, costs must be asked for."""
    texts = {edge.attributes.get(key, "") for edge in edges} - {""}
    has_weights = "weight" in keys and "separation" not in keys
    return not has_weights and all(is_number(text) for text in texts)


def _demands_of(place: Place, nodes: list[Element]) -> Demands:
    keys = _keys(nodes)
    _warn_of_unused(place, "node", keys, OF_NODES)
    used = [key for key in OF_NODES if key in keys]
    columns = CellColumns(Heading(place, 0, used))
    own = Demands(place, names=[node.names[0] for node in nodes])
    for node in nodes:
        attributes = {**node.attributes, "demand": node.attributes.get("demand") or "1"}
        columns.read(own, node.line, [attributes.get(key, "") for key in used])
    return own


def _keys(elements: list[Element]) -> list[str]:
    return list(dict.fromkeys(key for element in elements for key in element.attributes))


def _warn_of_unused(place: Place, kind: str, keys: list[str], used: Iterable[str]) -> None:
    if unused := [key for key in keys if key not in used]:
        place.warn(0, f"not used: the {kind} attribute{'s' * (len(unused) > 1)} {listed(unused)}")
