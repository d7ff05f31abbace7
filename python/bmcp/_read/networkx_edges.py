"""What `networkx.write_edgelist` writes by default: `u v {'weight': 3}`."""

import ast
import re
from functools import lru_cache
from typing import Any

from .._base.errors import shorten
from .._base.limits import MAX_SEPARATION
from .._base.notices import listed
from .._problem.instance import Instance
from .given import Given
from .named_edges import NamedEdges
from .tables.numbers import parse_whole

_MAX_ATTRIBUTE_LENGTH = 1000
_END = r"(\([^()]*\)|[^\s,;{]+)"  # a name, or a tuple as the nodes of a grid graph are
_EDGE = re.compile(rf"\s*{_END}[\s,;]+{_END}[\s,;]+(\{{.*\}})\s*")


def recognise(given: Given) -> bool:
    lines = (line for line in given.start.splitlines() if line.strip() and line[0] != "#")
    return re.fullmatch(r"[^{]+[\s,;]\{('.*)?\}\s*", next(lines, "")) is not None


def read(given: Given) -> Instance:
    place, edges = given.place, NamedEdges(given.place)
    rows = []
    for line, text in enumerate(given.source.lines(), 1):
        if text.strip() and not text.startswith("#"):
            found = _EDGE.fullmatch(text) if len(text) < 3 * _MAX_ATTRIBUTE_LENGTH else None
            attributes = _attributes(found[3]) if found else None
            if not found or attributes is None:
                raise place.error(
                    line,
                    f"expected two names without spaces and a dict, found {shorten(text.strip())}",
                )
            rows.append((line, found[1], found[2], attributes))
    keys = dict.fromkeys(key for *_, attributes in rows for key in attributes)
    chosen = "weight" if "weight" in keys and "separation" not in keys else "separation"
    if chosen == "weight":
        place.warn(0, "the attribute 'weight' is read as the separation")
    if unused := [key for key in keys if key != chosen]:
        place.warn(0, f"not used: the attributes {listed(unused)}")
    for line, u, v, attributes in rows:
        text = str(attributes.get(chosen, 1))
        edges.add(u, v, parse_whole(text, "separation", MAX_SEPARATION, place, line), line)
    return edges.instance(given)


@lru_cache(maxsize=1000)
def _attributes(text: str) -> dict[Any, Any] | None:
    try:
        value = ast.literal_eval(re.sub(r"np\.(?:int|float)[0-9]+\(([^()]*)\)", r"\1", text))
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return None
    return value if isinstance(value, dict) and len(text) <= _MAX_ATTRIBUTE_LENGTH else None
