"""Matrices as MATLAB, OPL, MiniZinc and Python write them: assignments of values in brackets."""

import re
from dataclasses import replace

from ..._base.errors import shorten
from ..._base.limits import MAX_BRACKET_BYTES
from ..._base.notices import listed
from ..._problem.instance import Instance
from ..._problem.notation import Basis, is_number
from ..demands import Demands
from ..given import Given
from ..matrix import parse_square
from ..tables.headings import COSITE, DEMAND, LISTS, NAME, SEPARATION, Role, stated_unit
from ..tables.place import Place
from .statements import Statement, statements, without_comments

# Such as "= [4 2", "[[4" or "array2d(".
_MATRIX_START = re.compile(
    r"(?:^|[=:(]|<-)\s*\[[\s|\[]*[-0-9.][-+0-9.eE]*[\s,;|]+[-0-9.]|array2d\s*\(|^\s*\[\s*\[\s*[0-9]",
    re.MULTILINE,
)
# The heading of a table whose lists of channels may stand in brackets.
_LIST_HEADING = re.compile(
    r"(?mi)^.*\b(allowed|blocked|fixed)\b.*[,;\t]|[,;\t].*\b(allowed|blocked|fixed)\b"
)
# Such as "import numpy as np" or "print(C)".
_HARMLESS = re.compile(
    r"(?:import|from|clc|clear|close|format)\b[^=]*|(?:print|disp)\s*\(.*|function\b.*|end"
    r"|if __name__ ==[^=]*",
    re.DOTALL,
)
# A branch, a loop, or the rest of an expression that began on the line before.
_CONTROL = re.compile(r"(?:if|else|elseif|elif|for|while|switch|try)\b|[-+*/^@]|\.[*/^\w]")
# What changes a value in place, such as "C(1,2) = 5", "C.fill(0)" or "np.fill_diagonal(C, 4)".
_IN_PLACE = re.compile(r"[^=]*=|\w+(\[.*\])*\.\w+\(|.*\b(fill_diagonal|put|place|copyto|shuffle)\(")
_SIZE = re.compile(r"n|size|n(um|b)?_?(cells|nodes|vertices|sites)", re.IGNORECASE)
_PAIRS = re.compile(r"e|edges?|pairs?|links?|arcs?", re.IGNORECASE)


def recognise(given: Given) -> bool:
    text = without_comments(given.start_after_comments)
    is_table = _LIST_HEADING.search(text[:300]) and "=" not in text
    return "[" in text and _MATRIX_START.search(text) is not None and not is_table


def read(given: Given) -> Instance:
    place = given.place.with_notation(".", Basis.FORMAT)
    if len(given.source.data) > MAX_BRACKET_BYTES:
        raise place.error(0, f"larger than the limit of {MAX_BRACKET_BYTES >> 20} MB for brackets")
    script = list(statements(place, without_comments("".join(given.source.lines()))))
    _refuse_calculations(place, script)
    values = [statement for statement in script if statement.rows]
    matrix = _choose_matrix(place, values)
    size, lines = len(matrix.rows), [line for line, _ in matrix.rows]
    builder, unit = place.graph_builder(), stated_unit(place, matrix.line, matrix.name)
    place = replace(place, holds_costs=given.wants_costs and not SEPARATION.matches(matrix.name))
    builder.add_matrix(parse_square(place, matrix.rows, given.cosite, unit), lines)

    vectors = [value for value in values if value is not matrix and _is_vector(value)]
    words = [value for value in vectors if _holds_names(value)]
    named = _choose(place, [v for v in words if len(v.entries) == size], NAME, guess=True)
    names = [text.strip("\"'") for _, text in named.entries] if named else None
    if names:
        Demands(place, names=names, lines=lines).positions()  # refuses repeated and empty names
    numbers = [value for value in vectors if value not in words]
    if cosite := _choose(place, numbers, COSITE, guess=False):
        unit = stated_unit(place, cosite.line, cosite.name)
        for v, (line, text) in enumerate(_one_for_each(place, cosite, size)):
            builder.add(v, v, place.separation(line, text, "co-site separation", unit), line)
    candidates = [value for value in numbers if _may_be_demands(value)]
    own = None
    if demand := _choose(place, candidates, DEMAND, guess=not given.demands):
        if not DEMAND.matches(demand.name):
            place.warn(demand.line, f"the vector {shorten(demand.name)} is read as the demands")
        own = Demands(place)
        for line, text in _one_for_each(place, demand, size):
            own.add(text, line)
    used = [value for value in (matrix, named, cosite, demand) if value]
    _account_for_others(place, script, used, size)
    return given.instance(place, builder, names, lines, own)


def _refuse_calculations(place: Place, script: list[Statement]) -> None:
    for statement in script:
        if statement.rows or _HARMLESS.fullmatch(statement.text):
            continue
        is_needed = any(role.matches(statement.name) for role in (DEMAND, COSITE, SEPARATION))
        if is_needed or _CONTROL.match(statement.text) or _MATRIX_START.search(statement.text):
            raise _expression_error(place, statement)


def _account_for_others(
    place: Place, script: list[Statement], used: list[Statement], size: int
) -> None:
    """A statement that could change a value in use is an error. Any other gets a warning."""
    names = {value.name for value in used} - {""}
    for other in script:
        is_size = other.rows == [(other.line, [str(size)])] and _SIZE.fullmatch(other.name)
        if any(other is value for value in used) or is_size or _HARMLESS.fullmatch(other.text):
            continue
        is_in_place = not other.name and _IN_PLACE.match(other.text)
        touched = re.findall(r"\w+", other.text) if is_in_place else [other.name]
        if other.rows and other.name in names:
            raise place.error(other.line, f"{shorten(other.name)} is given a value twice")
        if not names.isdisjoint(touched):
            raise _expression_error(place, other)
        place.warn(other.line, f"not used: {shorten(other.name or other.text)}")


def _expression_error(place: Place, statement: Statement) -> Exception:
    cause = (
        f"only plain values are read, and this is an expression: {shorten(statement.text)}. Write "
        "out its numbers in square brackets"
    )
    return place.error(statement.line, cause)


def _is_vector(value: Statement) -> bool:
    is_column = all(len(cells) == 1 for _, cells in value.rows)
    return len(value.rows) == 1 or is_column or value.is_wrapped


def _is_per_cell(value: Statement) -> bool:
    return DEMAND.matches(value.name) or COSITE.matches(value.name)


def _holds_names(value: Statement) -> bool:
    return not is_number(value.rows[0][1][0]) and not _is_per_cell(value)


def _may_be_demands(value: Statement) -> bool:
    has_other_role = any(role.matches(value.name) for role in (COSITE, *LISTS))
    return DEMAND.matches(value.name) or not (value.is_scalar or has_other_role)


def _choose_matrix(place: Place, values: list[Statement]) -> Statement:
    """A square with commas at its line ends, or with one entry, counts if there is no other."""
    squares = [
        value
        for value in values
        if all(len(cells) == len(value.rows) for _, cells in value.rows)
        and not (value.is_scalar or _is_per_cell(value) or _holds_names(value))
    ]
    matrices = [value for value in values if not _is_vector(value)] or squares
    chosen = _choose(place, matrices, SEPARATION, guess=True)
    if chosen is None:
        raise place.error(0, "no brackets hold a matrix")
    if _PAIRS.fullmatch(chosen.name) and len(chosen.rows[0][1]) in (2, 3):
        cause = f"{shorten(chosen.name)} seems to list pairs; write them as a table headed from,to"
        raise place.error(chosen.line, cause)
    return chosen


def _choose(place: Place, values: list[Statement], role: Role, guess: bool) -> Statement | None:
    """Return the one that is named for the role; or with `guess`, the only one that there is."""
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


def _one_for_each(place: Place, value: Statement, size: int) -> list[tuple[int, str]]:
    entries = value.entries * (size if value.is_scalar else 1)
    if len(entries) != size:
        raise place.error(
            value.line,
            f"{shorten(value.name)} has {len(entries)} entries, but the matrix has {size} rows",
        )
    return entries
