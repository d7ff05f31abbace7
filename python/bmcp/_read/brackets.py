"""Matrices as MATLAB, OPL, MiniZinc and Python write them: assignments of values in brackets."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from .._base.errors import shorten
from .._base.limits import MAX_BRACKET_BYTES, MAX_SEPARATION
from .._base.notices import listed
from .._problem.builder import GraphBuilder
from .._problem.instance import Instance
from .demands import Demands
from .given import Given
from .matrix import parse_square
from .tables.headings import COSITE, DEMAND, NAME, SEPARATION, Role
from .tables.numbers import is_number, parse_whole
from .tables.rows import Row
from .tables.source import Place

_QUOTED = r"\"[^\"\n]*\"|'[^'\n]*'"
_COMMENT = re.compile(rf"({_QUOTED})|/\*.*?(?:\*/|\Z)|(?:#|%|//)[^\n]*", re.DOTALL)
_CALL = r"(?:[\w.]+\s*\(\s*(?:[\w.]+\s*,\s*){0,2})?"  # np.array( or array2d(1..n, 1..n,
_OPENING = re.compile(
    rf"(?:\"?\b([A-Za-z_]\w{{0,99}})\"?\s*(?:=|:|<-)\s*)?{_CALL}(?:(\[)|(?<![\w.])([0-9][\w.+-]*))"
)
_MATRIX_START = re.compile(
    r"(?:^|[=:(])\s*\[[\s|\[]*[-0-9.]+[\s,;|]+[-0-9.]|array2d\s*\(|^\s*\[\s*\[\s*[0-9]",
    re.MULTILINE,
)
_TOKEN = re.compile(rf"{_QUOTED}|\.\.\.[^\n]*\n|[\[\];|\n]|[^\s,\[\];|]+")
_SYNTAX = re.compile(r"[\s;,(){}]+|\bimport \w+( as \w+)?|\bdtype\s*=\s*[\w.]+|^'")


@dataclass(frozen=True)
class _Value:
    name: str
    rows: list[Row]
    is_scalar: bool = False

    @property
    def line(self) -> int:
        return self.rows[0][0]

    @property
    def entries(self) -> list[tuple[int, str]]:
        return [(line, cell) for line, cells in self.rows for cell in cells]

    @property
    def is_vector(self) -> bool:
        return len(self.rows) == 1 or all(len(cells) == 1 for _, cells in self.rows)


def recognise(given: Given) -> bool:
    text = _without_comments(given.start)
    is_table = re.search(
        r"(?mi)^.*\b(allowed|blocked|fixed)\b.*[,;\t]|[,;\t].*\b(allowed|blocked|fixed)\b",
        text[:300],
    )
    return (
        "[" in text
        and _MATRIX_START.search(text) is not None
        and not (is_table and "=" not in text)
    )


def _without_comments(text: str) -> str:
    return _COMMENT.sub(lambda found: found[1] or "\n" * found[0].count("\n"), text)


def read(given: Given) -> Instance:
    place = given.place
    if len(given.source.data) > MAX_BRACKET_BYTES:
        raise place.error(0, f"larger than the limit of {MAX_BRACKET_BYTES >> 20} MB for brackets")
    values = list(_values(place, _without_comments("".join(given.source.lines()))))
    arrays = [value for value in values if not value.is_scalar]
    matrices = [value for value in arrays if not value.is_vector] or [
        value for value in arrays if len(value.entries) == 1 and not DEMAND.matches(value.name)
    ]
    chosen = _choose(place, matrices, SEPARATION, guess=True)
    if chosen is None:
        raise place.error(0, "no brackets hold a matrix")
    size, lines = len(chosen.rows), [line for line, _ in chosen.rows]
    builder = GraphBuilder(place.locate)
    builder.add_matrix(parse_square(place, chosen.rows, given.cosite), lines)

    others = [value for value in values if value is not chosen and value.is_vector]
    words = [value for value in others if not is_number(value.rows[0][1][0])]
    named = _choose(place, [v for v in words if len(v.entries) == size], NAME, guess=True)
    names = [text.strip("\"'") for _, text in named.entries] if named else None
    if names:
        Demands(place, names=names, lines=lines).positions()  # refuses repeated and empty names
    numbers = [value for value in others if value not in words]
    cosite = _choose(place, numbers, COSITE, guess=False)
    for v, (line, text) in enumerate(_one_for_each(place, cosite, size)):
        builder.add(
            v, v, parse_whole(text, "co-site separation", MAX_SEPARATION, place, line), line
        )
    vectors = [
        v for v in numbers if v is not cosite and (DEMAND.matches(v.name) or not v.is_scalar)
    ]
    demand = _choose(place, vectors, DEMAND, guess=not given.demands)
    own = Demands(place) if demand else None
    if demand and not DEMAND.matches(demand.name):
        place.warn(demand.line, f"the vector {shorten(demand.name)} is read as the demands")
    for line, text in _one_for_each(place, demand, size):
        assert own
        own.add(text, line)
    for value in values:
        is_size = (
            value.is_scalar
            and value.rows[0][1] == [str(size)]
            and re.match("(?i)n|size", value.name)
        )
        if not is_size and not any(value is used for used in (chosen, named, cosite, demand)):
            place.warn(value.line, f"not used: {shorten(value.name or value.rows[0][1][0])}")
    return given.instance(place, builder, names, lines, own)


def _choose(place: Place, values: list[_Value], role: Role, guess: bool) -> _Value | None:
    """The one that is named for the role; or with `guess`, the only one that there is."""
    found = (
        [value for value in values if role.is_exactly(value.name)]
        or [value for value in values if role.matches(value.name)]
        or (values if guess else [])
    )
    if len(found) > 1:
        names = listed(value.name for value in found)
        raise place.error(
            found[1].line, f"{names} could each be the {role.word}; name just one {role.word!r}"
        )
    return found[0] if found else None


def _one_for_each(place: Place, value: _Value | None, size: int) -> list[tuple[int, str]]:
    if value is None:
        return []
    entries = value.entries * (size if value.is_scalar else 1)
    if len(entries) != size:
        raise place.error(
            value.line,
            f"{shorten(value.name)} has {len(entries)} entries, but the matrix has {size} rows",
        )
    return entries


def _values(place: Place, text: str) -> Iterator[_Value]:
    """Each assignment in turn. Any other statement gets a warning."""
    position, line = 0, 1
    while True:
        found = _OPENING.search(text, position)
        passed = text[position : found.start() if found else len(text)]
        for offset, statement in enumerate(passed.split("\n")):
            if _SYNTAX.sub("", statement):
                place.warn(line + offset, f"not used: {shorten(statement.strip())}")
        if not found:
            return
        line += text.count("\n", position, found.end())
        name, position = found[1] or "", found.end()
        if found[3]:
            yield _Value(name, [(line, [found[3]])], is_scalar=True)
        else:
            rows, position = _rows(place, text, position, line)
            if "array2d" in found[0]:
                rows = _reshaped(rows)
            if rows:
                yield _Value(name, rows)
            line += text.count("\n", found.end(), position)
        if re.match(r"[ \t)']*(\.?[-+*/^@]|\[)", text[position : position + 80]):
            raise place.error(line, "only plain values are read, and this is an expression")


def _rows(place: Place, text: str, position: int, line: int) -> tuple[list[Row], int]:
    """Up to the closing bracket. A line end closes a row in MATLAB only, which has no inner
    marks."""
    rows: list[Row] = [(line, [])]
    depth, first_line = 1, line
    has_marks = re.match(r"\s*[\[|]", text[position : position + 200]) is not None
    for token in _TOKEN.finditer(text, position):
        word = token[0]
        line += word.endswith("\n")
        depth += (word == "[") - (word == "]")
        if depth == 0:
            rows = [row for row in rows if row[1]]
            is_wrapped_vector = (
                not has_marks
                and re.search(r",\s*\n", text[position : token.start()])
                and ";" not in text[position : token.start()]
            )
            if is_wrapped_vector:
                rows = [(first_line, [cell for _, cells in rows for cell in cells])]
            return rows, token.end()
        if word in ("]", ";", "|") or (word == "\n" and not has_marks):
            rows.append((line, []))
        elif word not in ("[", "\n") and not word.startswith("..."):
            if not rows[-1][1]:
                rows[-1] = (line, [])
            rows[-1][1].append(word)
    raise place.error(first_line, "this bracket is never closed; the file may be cut short")


def _reshaped(rows: list[Row]) -> list[Row]:
    """MiniZinc's array2d lists a matrix as one run of values."""
    entries = [(line, cell) for line, cells in rows for cell in cells]
    size = max(1, math.isqrt(len(entries)))
    runs = (entries[start : start + size] for start in range(0, len(entries), size))
    return [(run[0][0], [cell for _, cell in run]) for run in runs]
