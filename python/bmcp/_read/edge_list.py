"""An edge list, `from,to,separation`, perhaps followed by its demand table."""

import unicodedata
from itertools import chain, islice

from .._base.errors import shorten
from .._base.limits import MAX_SEPARATION, MAX_VERTICES
from .._problem.builder import GraphBuilder
from .._problem.instance import Instance
from .demands import Demands, read_demands
from .tables.names import DEMAND, FROM, SEPARATION, TO, find_column, labels_for, name_key
from .tables.numbers import is_number, parse_whole
from .tables.rows import Table
from .tables.source import Place


def _is_heading(cells: list[str]) -> bool:
    if find_column(FROM, cells) is not None and find_column(TO, cells) is not None:
        return True
    filled = [cell for cell in cells if cell]
    return len(filled) == 3 and SEPARATION.fullmatch(filled[2]) is not None


def looks_like_edge_list(table: Table) -> bool:
    """It has the heading; or it has none, but rows of two names and a number."""
    head = [cells for _, cells in table.head()]
    if any(map(_is_heading, head)):
        return True
    data = [cells for cells in head if len(cells) >= 3 and is_number(cells[2])]
    return bool(data) and all(
        not any(cells[3:]) and all(cell and not is_number(cell) for cell in cells[:2])
        for cells in data
    )


def _columns(table: Table) -> tuple[int, int, int, int | None, int]:
    """The rows to skip, the columns of from, to and separation, and the width."""
    head = table.head()
    for skipped, (line, cells) in enumerate(head, 1):
        if not _is_heading(cells):
            continue
        filled = [i for i, cell in enumerate(cells) if cell]
        first, second = find_column(FROM, cells), find_column(TO, cells)
        if first is None or second is None:
            first, second = filled[:2]
        separation = find_column(SEPARATION, cells)
        others = [i for i in filled if i not in (first, second)]
        if separation is None and len(others) > 1:
            raise table.place.error(line, "no column is headed 'separation'")
        if separation is None and others:
            separation = others[0]
            table.place.warn(line, f"the column {shorten(cells[separation])} is read as separation")
        elif separation is None:
            table.place.warn(line, "there is no column 'separation'; every separation is 1")
        return skipped, first, second, separation, filled[-1] + 1
    for skipped, (_, cells) in enumerate(head):
        if len(cells) >= 3 and is_number(cells[2]):
            return skipped, 0, 1, 2, 3
    raise table.place.error(0, "no edges; expected a table headed from,to,separation")


def _warn_of_lookalikes(place: Place, names: list[str], lines: list[int]) -> None:
    """With no demand table to check against, a mistyped name would become a cell of its own."""
    seen: dict[str, str] = {}
    for name, line in zip(names, lines, strict=True):
        twin = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().strip(" .,;"), name)
        if twin != name:
            place.warn(line, f"{shorten(twin)} and {shorten(name)} are read as different cells")


def read_edge_list(table: Table, demands: Demands | None, cosite: int) -> Instance:
    place = table.place
    skipped, first, second, separation, width = _columns(table)
    rows = islice(table.rows(), skipped, None)
    spellings: dict[str, int] = {}
    index: dict[str, int] = {}
    names: list[str] = []
    first_lines: list[int] = []

    def vertex(name: str, line: int) -> int:
        if not name:
            raise place.error(line, "a cell name is missing")
        position = spellings[name] = index.setdefault(name_key(name), len(index))
        if position == len(names):
            if position == MAX_VERTICES:
                raise place.error(line, f"more than the limit of {MAX_VERTICES:,} vertices")
            names.append(name)
            first_lines.append(line)
        return position

    builder = GraphBuilder(place.locate)
    for line, cells in rows:
        text = "1" if separation is None else "".join(cells[separation : separation + 1])
        if (separation is None or not text.isdigit()) and find_column(DEMAND, cells) is not None:
            if demands:
                raise place.error(line, "demands are given both here and separately")
            demands = read_demands(place, chain([(line, cells)], rows))
            break
        if len(cells) <= max(first, second) or not text or any(cells[width:]):
            raise place.error(line, "expected two cell names and a separation")
        u, v = spellings.get(cells[first]), spellings.get(cells[second])
        builder.add(
            vertex(cells[first], line) if u is None else u,
            vertex(cells[second], line) if v is None else v,
            parse_whole(text, "separation", MAX_SEPARATION, place, line),
            line,
        )

    if demands is None:
        if not names:
            raise place.error(0, "the edge list is empty")
        place.warn(0, "no demands are given (--demands); every cell needs 1 channel")
        _warn_of_lookalikes(place, names, first_lines)
        labels = labels_for(names)
        return Instance(labels, builder.build(labels, [1] * len(labels), cosite))

    positions = demands.positions()
    for key, name, line in zip(index, names, first_lines, strict=True):
        if key not in positions:
            raise place.error(line, f"unknown vertex {shorten(name)}: the demand table lacks it")
    builder.renumber([positions[key] for key in index])
    for position, value in demands.cosites.items():
        builder.add(position, position, value)
    labels = labels_for(demands.names or list(positions))
    return Instance(labels, builder.build(labels, demands.values, cosite))
