"""DIMACS graphs: `p band N M`, `e U V [SEPARATION]`, `n V DEMAND` and `c` comments."""

import re
from collections.abc import Iterable

from .._base.errors import shorten
from .._base.limits import MAX_CHANNELS, MAX_EDGES, MAX_SEPARATION, MAX_VERTICES
from .._problem.builder import GraphBuilder
from .._problem.instance import Instance
from .tables.numbers import parse_whole
from .tables.source import Source

_KINDS = ("band", "edge", "edges", "col")
_HEADER = re.compile(r'[\s"]*p[\s,;"]+(band|edges?|col)[\s,;"]+[-+]?\d', re.IGNORECASE)
_RECORD = re.compile(r'[\s"]*[en][\s,;"]+\d+[\s,;"]+\d', re.IGNORECASE)
_PLAIN_EDGE = re.compile(r"e +([0-9]{1,9}) +([0-9]{1,9})(?: +([0-9]{1,9}))? *\n")
_COMMENT_MARKS = ("c", "#", "%", "//")


def looks_like_dimacs(lines: Iterable[str]) -> bool:
    """A problem line near the top, or nothing but records, which then lack one."""
    records = others = 0
    for line in lines:
        if _HEADER.match(line) or line.lower().split()[:2] == ["p", "cnf"]:
            return True
        if _RECORD.match(line):
            records += 1
        elif line.strip(' \t\n,;"') and not line.lstrip(' \t"').lower().startswith(_COMMENT_MARKS):
            others += 1
        if others > 20 or records > 1000:
            break
    return records > 20 * others


def read_dimacs(source: Source, cosite: int) -> Instance:
    place = source.place
    header_line, size, declared, commas = _find_header(source)
    builder = GraphBuilder(place.locate)
    demands: dict[int, int] = {}
    loops = 0

    def vertex(text: str, line: int) -> int:
        number = parse_whole(text, "vertex", 10**18, place, line)
        if not 1 <= number <= size:
            raise place.error(line, f"unknown vertex {number}; the header declares 1 to {size}")
        return number - 1

    for line, text in enumerate(source.lines(), 1):
        # Nearly every line of a large file is a plain, valid edge, which needs none of the care.
        if plain := _PLAIN_EDGE.fullmatch(text):
            u, v = int(plain[1]) - 1, int(plain[2]) - 1
            if 0 <= u < size and 0 <= v < size:
                builder.add(u, v, int(plain[3] or 1), line)
                loops += u == v
                continue
        if not (fields := _fields(text, commas)):
            continue
        kind = fields[0]
        if kind == "e" and len(fields) in (3, 4):
            u, v = vertex(fields[1], line), vertex(fields[2], line)
            text = fields[3] if len(fields) == 4 else "1"
            builder.add(u, v, parse_whole(text, "separation", MAX_SEPARATION, place, line), line)
            loops += u == v
        elif kind == "n" and len(fields) == 3:
            v = vertex(fields[1], line)
            demand = parse_whole(fields[2], "demand", MAX_CHANNELS, place, line)
            if demands.setdefault(v, demand) != demand:
                raise place.error(line, f"vertex {v + 1} has demands {demands[v]} and {demand}")
        elif kind in ("e", "n"):
            form = "e VERTEX VERTEX [SEPARATION]" if kind == "e" else "n VERTEX DEMAND"
            raise place.error(line, f"expected '{form}', found {shorten(' '.join(fields))}")
        elif line < header_line and not builder and not demands:
            place.warn(line, f"skipped {shorten(' '.join(fields))} as a title")
        elif line != header_line:
            cause = "a second problem line" if kind == "p" else f"unknown line type {shorten(kind)}"
            raise place.error(line, cause)

    labels = tuple(range(1, size + 1))
    graph = builder.build(labels, [demands.get(v, 1) for v in range(size)], cosite)
    if declared not in (None, len(builder), len(builder) - loops, builder.num_pairs):
        place.warn(
            header_line,
            f"the header declares {declared} edges but the file has {len(builder)}; "
            "it may be cut short",
        )
    if 0 < len(demands) < size:
        place.warn(0, f"{size - len(demands)} of {size} vertices have no 'n' line; each needs 1")
    return Instance(labels, graph)


def _fields(text: str, commas: bool) -> list[str]:
    """Empty for a blank line or a comment."""
    text = text.lower().replace(";", " ").replace('"', " ")
    fields = (text.replace(",", " ") if commas else text.rstrip(", \n")).split(maxsplit=8)
    if not fields or fields[0].startswith(_COMMENT_MARKS):
        return []
    for position in range(3, len(fields)):
        if fields[position] == "c" or fields[position][0] in "#%/":
            return fields[:position]
    return fields


def _find_header(source: Source) -> tuple[int, int, int | None, bool]:
    """Its line, its counts of vertices and edges, and whether commas separate the fields."""
    place = source.place
    for line, text in enumerate(source.lines(), 1):
        fields = _fields(text, commas=False)
        commas = "".join(fields[:2]).startswith("p,")
        if commas:
            fields = " ".join(fields).replace(",", " ").split()
        if fields[:1] != ["p"]:
            continue
        if len(fields) not in (3, 4) or fields[1] not in _KINDS:
            found = shorten(" ".join(fields))
            raise place.error(line, f"expected 'p band|edge|col VERTICES EDGES', found {found}")
        size = parse_whole(fields[2], "number of vertices", MAX_VERTICES, place, line)
        if len(fields) == 3:
            return line, size, None, commas
        return line, size, parse_whole(fields[3], "number of edges", MAX_EDGES, place, line), commas
    raise place.error(0, "no problem line such as 'p band VERTICES EDGES'")
