"""What `networkx.write_edgelist` writes by default: `u v {'weight': 3}`."""

import ast
import re
from functools import lru_cache

from ..._base.errors import shorten
from ..._problem.instance import Instance
from ..given import Given
from .attributes import Element, as_texts, graph_instance

_MAX_ATTRIBUTE_LENGTH = 1000
_END = r"(\([^()]*\)|[^\s,;{]+)"  # a name, or a tuple as the nodes of a grid graph are
_EDGE = re.compile(rf"\s*{_END}[\s,;]+{_END}[\s,;]+(\{{.*\}})\s*")


def recognise(given: Given) -> bool:
    lines = (
        line for line in given.start_after_comments.splitlines() if line.strip() and line[0] != "#"
    )
    return re.fullmatch(r"[^{]+[\s,;]\{('.*)?\}\s*", next(lines, "")) is not None


def read(given: Given) -> Instance:
    edges = []
    for line, text in enumerate(given.source.lines(), 1):
        if text.strip() and not text.startswith("#"):
            found = _EDGE.fullmatch(text) if len(text) < 3 * _MAX_ATTRIBUTE_LENGTH else None
            attributes = _attributes(found[3]) if found else None
            if not found or attributes is None:
                raise given.place.error(
                    line,
                    f"expected two names without spaces and a dict, found {shorten(text.strip())}",
                )
            edges.append(Element(line, (found[1], found[2]), attributes))
    return graph_instance(given, None, edges)


@lru_cache(maxsize=1000)
def _attributes(text: str) -> dict[str, str] | None:
    try:
        value = ast.literal_eval(re.sub(r"np\.(?:int|float)[0-9]+\(([^()]*)\)", r"\1", text))
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return None
    is_usable = isinstance(value, dict) and len(text) <= _MAX_ATTRIBUTE_LENGTH
    return as_texts(value) if is_usable else None
