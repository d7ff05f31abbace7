"""GML and GraphML, which networkx parses."""

import re
from collections.abc import Callable
from typing import Any
from xml.parsers import expat

from .._base.errors import InputError, shorten
from .._base.limits import MAX_MARKUP_BYTES
from .._problem.attributed import graph_from_networkx
from .._problem.instance import Instance
from .given import Given
from .tables.names import labels_for

_GML = re.compile(r"^\s*graph\s*\[\s*(?:[a-zA-Z#\]]|$)", re.MULTILINE)


def recognise_gml(given: Given) -> bool:
    return _GML.search(given.start) is not None


def recognise_graphml(given: Given) -> bool:
    return re.match(r"\s*<(\?xml|!DOCTYPE|!--|graphml)", given.start) is not None


def read_gml(given: Given) -> Instance:
    def parse(networkx: Any) -> Any:
        text = "".join(given.source.lines())
        if not re.search(r"\bmultigraph\s", text):  # other programs repeat edges without a word
            text = re.sub(r"(?m)^(\s*graph\s*\[)", r"\1 multigraph 1 ", text, count=1)
        graph = networkx.parse_gml(text, label="id")
        names = [name for _, name in graph.nodes(data="label")]
        if None in names or len(set(map(str, names))) < len(names):
            return graph
        for _, attributes in graph.nodes(data=True):
            del attributes["label"]
        return networkx.relabel_nodes(graph, dict(zip(graph.nodes, names, strict=True)))

    return _read(given, "GML", parse)


def read_graphml(given: Given) -> Instance:
    def refuse(*declaration: object) -> None:
        raise given.place.error(scanner.CurrentLineNumber, "XML entities are not accepted")

    def count(name: str, attributes: object) -> None:
        graphs[0] += name.rpartition(":")[2] == "graph"

    def parse(networkx: Any) -> Any:
        text = given.source.text().lstrip()
        scanner.EntityDeclHandler, scanner.StartElementHandler = refuse, count
        scanner.Parse(text, True)
        if graphs[0] > 1:
            raise given.place.error(0, f"it holds {graphs[0]} graphs; keep one")
        graph = networkx.parse_graphml(text, force_multigraph=True)
        for kind, items in (("node", graph.nodes(data=True)), ("edge", graph.edges(data=True))):
            for *_, attributes in items:
                attributes.update({**graph.graph.get(f"{kind}_default", {}), **attributes})
        return graph

    scanner, graphs = expat.ParserCreate(), [0]
    return _read(given, "GraphML", parse)


def _read(given: Given, title: str, parse: Callable[[Any], Any]) -> Instance:
    import networkx

    place = given.place
    if len(given.source.data) > MAX_MARKUP_BYTES:
        raise place.error(0, f"larger than the limit of {MAX_MARKUP_BYTES >> 20} MB for {title}")
    try:
        graph = parse(networkx)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # networkx passes on whatever a damaged file causes
        raise place.error(0, f"not readable as {title}: {shorten(str(error))}") from None
    present = {key for *_, attributes in graph.edges(data=True) for key in attributes}
    separation = "weight" if "weight" in present and "separation" not in present else "separation"
    if separation == "weight":
        place.warn(0, "the edge attribute 'weight' is read as the separation")
    names = [str(name) for name in graph.nodes]
    if len(set(labels := labels_for(names))) == len(names):
        graph = networkx.relabel_nodes(graph, dict(zip(graph.nodes, labels, strict=True)))
    if given.demands:
        _replace_demands(given, graph)
    with place.blame(0):
        return Instance(
            *graph_from_networkx(graph, "demand", separation, given.cosite, place.locate(0))
        )


def _replace_demands(given: Given, graph: Any) -> None:
    demands, nodes = given.demands, list(graph.nodes)
    assert demands
    if any(value is not None for _, value in graph.nodes(data="demand")):
        given.place.warn(0, f"its own demands are replaced by those of {demands.place.name}")
    order = demands.order_for(given.place, [str(node) for node in nodes], [0] * len(nodes))
    attributes = {at: graph.nodes[node] for node, at in zip(nodes, order, strict=True)}
    for position, own in attributes.items():
        own["demand"] = demands.values[position]
    for position, cosite in demands.cosites.items():
        attributes[position]["cosite"] = cosite
    for position, kind, channels in demands.lists:
        if attributes[position].setdefault(kind, channels) is not channels:
            raise demands.place.error(demands.lines[position], f"the graph has its own {kind} list")
