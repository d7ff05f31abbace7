"""GML, which networkx parses."""

import re
from typing import Any

from ..._base.errors import shorten
from ..._base.notices import listed
from ..._problem.instance import Instance
from ..given import Given
from .attributes import Element, as_texts, graph_instance, require_small_markup

_OPENING = re.compile(
    r'^\s*+(?:\w++[ \t]++(?:"[^"\n]*+"|[-+.0-9]++)[ \t]++)*+'  # such as Creator "program"
    r"graph\s*\[(?=\s*(?:[a-zA-Z#\]]|$))",
    re.MULTILINE,
)
_STRING_OR_COMMENT = re.compile(r'"[^"]*"|#[^\n]*')


def recognise(given: Given) -> bool:
    return _OPENING.search(given.start_after_comments) is not None


def read(given: Given) -> Instance:
    require_small_markup(given, "GML")
    graph = _parse(given)
    if unused := [key for key in graph.graph if key not in ("id", "label", "name", "comment")]:
        given.place.warn(0, f"not used: the graph's attributes {listed(unused)}")
    labels = [str(label) for _, label in graph.nodes(data="label") if label is not None]
    are_labels_names = len(set(labels)) == len(graph)
    names = {
        node: str(own.pop("label") if are_labels_names else node)
        for node, own in graph.nodes(data=True)
    }
    nodes = [Element(0, (names[node],), as_texts(own)) for node, own in graph.nodes(data=True)]
    edges = [
        Element(0, (names[u], names[v]), as_texts(own)) for u, v, own in graph.edges(data=True)
    ]
    return graph_instance(given, nodes, edges)


def _parse(given: Given) -> Any:
    import networkx

    text = _STRING_OR_COMMENT.sub(_on_one_line, "".join(given.source.lines()))
    if not re.search(r"\bmultigraph\s", text):  # other programs repeat edges without a word
        text = _OPENING.sub(r"\g<0> multigraph 1 ", text, count=1)
    try:
        return networkx.parse_gml(text, label="id")
    except MemoryError:
        raise
    except Exception as error:  # networkx passes on whatever a damaged file causes
        raise given.place.error(0, f"not readable as GML: {shorten(str(error))}") from None


def _on_one_line(found: re.Match[str]) -> str:
    """networkx stumbles over a string of several lines, and over a quote in a comment."""
    text = found[0]
    return "" if text[0] == "#" else text.replace("\n", " ") + "\n" * text.count("\n")
