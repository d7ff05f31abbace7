"""GraphML. It is parsed with expat, since networkx drops defaults and parallel edges in silence,
makes a new node of a misspelt one, and knows no line numbers."""

import re
from dataclasses import dataclass, field
from xml.parsers import expat

from ..._base.errors import shorten
from ..._base.notices import listed
from ..._problem.instance import Instance
from ..given import Given
from ..tables.place import Place
from .attributes import OF_EDGES, OF_NODES, Element, graph_instance, require_small_markup

_DECLARED_ENCODING = re.compile(r"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_STRUCTURE = ("key", "default", "graph", "node", "edge", "data", "desc", "port")


@dataclass
class _Tag:
    name: str
    line: int
    attributes: dict[str, str]
    children: list["_Tag"] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.texts).strip()

    def all(self, name: str) -> list["_Tag"]:
        return [child for child in self.children if child.name == name]


def recognise(given: Given) -> bool:
    return re.match(r"\s*<(\?xml|!DOCTYPE|!--|(\w+:)?graphml)", given.start) is not None


def read(given: Given) -> Instance:
    require_small_markup(given, "GraphML")
    place, root = given.place, _parse(given)
    if root.name != "graphml":
        raise place.error(root.line, f"this is XML of the kind {shorten(root.name)}, not GraphML")
    graphs = root.all("graph")
    items = [item for graph in graphs for item in graph.children]
    if (count := len(graphs) + sum(len(item.all("graph")) for item in items)) != 1:
        raise place.error(0, f"it holds {count} graphs; it must hold one")
    for tag in (*root.children, *items, *(inner for item in items for inner in item.children)):
        if tag.name not in _STRUCTURE:
            raise place.error(tag.line, f"the element {shorten(tag.name)} is not read; remove it")
    keys = {_required(place, key, "id"): key for key in root.all("key")}
    if of_graph := [_name_of(place, keys, data) for data in graphs[0].all("data")]:
        place.warn(0, f"not used: the graph's attributes {listed(of_graph)}")
    nodes = [_element(place, keys, node, ("id",)) for node in graphs[0].all("node")]
    edges = [_element(place, keys, edge, ("source", "target")) for edge in graphs[0].all("edge")]
    return graph_instance(given, nodes, edges)


def _required(place: Place, tag: _Tag, attribute: str) -> str:
    if attribute not in tag.attributes:
        raise place.error(tag.line, f"this {tag.name} has no {attribute}")
    return tag.attributes[attribute]


def _title(key: _Tag) -> str:
    return key.attributes.get("attr.name") or key.attributes.get(
        "yfiles.type", key.attributes["id"]
    )


def _name_of(place: Place, keys: dict[str, _Tag], data: _Tag) -> str:
    key = _required(place, data, "key")
    if key not in keys:
        raise place.error(data.line, f"the key {shorten(key)} is not declared")
    return _title(keys[key])


def _element(place: Place, keys: dict[str, _Tag], tag: _Tag, naming: tuple[str, ...]) -> Element:
    of_other_kind = OF_EDGES if tag.name == "node" else OF_NODES
    defaults = {
        _title(key): default.text
        for key in keys.values()
        if key.attributes.get("for", "all") in (tag.name, "all")
        and _title(key) not in of_other_kind
        for default in key.all("default")
    }
    given: dict[str, str] = {}
    for data in tag.all("data"):
        name = _name_of(place, keys, data)
        if given.setdefault(name, data.text) != data.text:
            raise place.error(data.line, f"this {tag.name} has two values for {shorten(name)}")
    given = {name: text or defaults.get(name, "") for name, text in given.items()}
    names = tuple(_required(place, tag, attribute) for attribute in naming)
    return Element(tag.line, names, {**defaults, **given})


def _parse(given: Given) -> _Tag:
    """Return the root element."""
    parser, open_tags = expat.ParserCreate(), [_Tag("", 0, {})]

    def start(name: str, attributes: dict[str, str]) -> None:
        tag = _Tag(name.rpartition(":")[2], parser.CurrentLineNumber, attributes)
        open_tags[-1].children.append(tag)
        open_tags.append(tag)

    def refuse_entity(*declaration: object) -> None:
        raise given.place.error(parser.CurrentLineNumber, "XML entities are not accepted")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda name: open_tags.pop()
    parser.CharacterDataHandler = lambda text: open_tags[-1].texts.append(text)
    parser.EntityDeclHandler = refuse_entity
    declared = _DECLARED_ENCODING.match(given.start)
    if declared and not declared[1].lower().startswith("utf"):  # Unicode shows by itself
        given.source.suggest_charset(declared[1])
    try:
        parser.Parse(given.source.text().lstrip(), True)
    except expat.ExpatError as error:
        cause = f"not readable as GraphML: {expat.ErrorString(error.code)}"
        raise given.place.error(error.lineno, cause) from None
    return open_tags[0].children[0]
