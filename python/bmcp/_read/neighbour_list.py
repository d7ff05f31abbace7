"""A neighbour list: each row has a cell, and then the cells that must not share its channels.

The neighbours stand in one cell of the table, or in a column each. Without a heading, the list is
recognised by a colon after each cell, or by the neighbours having rows of their own.
"""

import re
from dataclasses import dataclass
from itertools import islice

from .._base.errors import InputError, shorten
from .._base.notices import listed
from .._problem.instance import Instance
from .._problem.notation import is_number
from . import matrix
from .demands import CellColumns, Demands, collect_rows
from .given import Given
from .named_edges import LIST_MARKS, NamedEdges
from .tables.headings import (
    DIFFERENCES,
    FROM,
    NAME,
    NEIGHBOUR,
    SEPARATION,
    TO,
    Heading,
    is_weighted_pair,
)
from .tables.names import name_key
from .tables.place import Place
from .tables.rows import HEAD_ROWS, Row, Table, cell_at, has_number, skip_titles

_NO_NAME = ("", "-", "\u2013", "none", "n/a", "nan", "null", "set()")
_PLURAL = re.compile(r"s\b|list", re.IGNORECASE)  # "neighbours" promises lists; "neighbour" not
_CELL_AND_COLON = re.compile(r"([^:,;|]+):([^:]*)")


@dataclass
class _Entry:
    line: int
    cell: str
    neighbours: list[str]  # spaces may still separate several in one text
    separation: int = 1


def _heading_row(table: Table) -> int | None:
    for at, (_, cells) in enumerate([] if _has_colons(table) else table.head):
        has_cell = NAME.is_in(cells) or FROM.is_in(cells)
        if has_cell and NEIGHBOUR.is_in(cells) and not TO.is_in(cells) and not has_number(cells):
            return at
    return None


def _has_colons(table: Table) -> bool:
    return all(_CELL_AND_COLON.fullmatch(_joined(table, cells)) for _, cells in table.head)


def recognise(given: Given) -> bool:
    table = given.table
    if (at := _heading_row(table)) is not None:
        return not (given.wants_costs and is_weighted_pair(table.head[at][1]))
    if len(table.head) < 2:
        return False
    if all(role.is_in(table.head[0][1]) for role in (FROM, DIFFERENCES)):
        return False  # such an edge list has words in every column, and would be scanned to its end
    if _has_colons(table):
        entries = _bare_entries(table, collect_rows(table.place, table.rows()))
        named = {word for entry in entries for text in entry.neighbours for word in _words(text)}
        return any(entry.cell in named for entry in entries)
    entries = _without_titles(_bare_entries(table, table.head))
    if not _is_lifted_of_list(entries):
        return False
    if len(table.head) == HEAD_ROWS:
        entries = _without_titles(_bare_entries(table, collect_rows(table.place, table.rows())))
    cells = {entry.cell for entry in entries}
    if len(cells) < len(entries) or any(not cells.issuperset(e.neighbours) for e in entries):
        return False
    if has_number(list(cells)) and matrix.is_readable(given, given.demands):
        table.place.warn(0, "read as a matrix, but it could be a neighbour list (--format)")
        return False
    return True


def _is_lifted_of_list(entries: list[_Entry]) -> bool:
    """No name stands twice in a row, and the rows are not simply edges."""
    lengths = {len(entry.neighbours) for entry in entries}
    are_numbers = has_number([name for entry in entries for name in entry.neighbours])
    is_edges = lengths == {1} or (lengths == {2} and are_numbers)
    has_repeats = any(len({e.cell, *e.neighbours}) <= len(e.neighbours) for e in entries)
    return any(lengths) and not is_edges and not has_repeats


def _joined(table: Table, cells: list[str]) -> str:
    return (" " if table.is_spaced else ",").join(cells)


def _names_in(text: str) -> list[str]:
    """A list may stand in brackets and quotes, as Python prints one."""
    inner = re.sub(r"^[\[{(](.*)[\]})]$", r"\1", text.strip())
    names = (name.strip(" '\"") for name in LIST_MARKS.split(inner))
    return [name for name in names if name.lower() not in _NO_NAME]


def _words(text: str) -> list[str]:
    """Return the text, and every name that it could hold."""
    return [text, *text.split(), *re.findall(r"\w+", text)]


def _bare_entries(table: Table, rows: list[Row]) -> list[_Entry]:
    texts = [(line, _joined(table, cells)) for line, cells in rows]
    if all(_CELL_AND_COLON.fullmatch(text) for _, text in texts):
        parts = ((line, text.split(":")) for line, text in texts)
        return [_Entry(line, cell.strip(), _names_in(rest)) for line, (cell, rest) in parts]
    has_marks = any(LIST_MARKS.search(text) for _, text in texts)
    lists = ((line, _names_in(text) if has_marks else text.split()) for line, text in texts)
    return [_Entry(line, names[0], names[1:]) for line, names in lists if names]


def _without_titles(entries: list[_Entry]) -> list[_Entry]:
    """A first row of several words, none of which occurs again, is a title."""
    if len(entries) < 2 or not entries[0].neighbours or is_number(entries[0].cell):
        return entries
    later = {name for entry in entries[1:] for name in (entry.cell, *entry.neighbours)}
    return entries[1:] if later.isdisjoint([entries[0].cell, *entries[0].neighbours]) else entries


def read(given: Given) -> Instance:
    table, own, may_list = given.table, None, True
    place, rows = table.place, table.rows()
    if (at := _heading_row(table)) is not None:
        skip_titles(place, list(islice(rows, at)))
        heading = Heading(place, *next(rows))
        may_list = any(_PLURAL.search(t) for t in heading.cells if NEIGHBOUR.matches(t))
        entries, own = _headed_entries(heading, collect_rows(place, rows))
    else:
        all_rows = collect_rows(place, rows)
        entries = _bare_entries(table, all_rows)
        has_heading = bool(entries) and NEIGHBOUR.is_in(entries[0].neighbours)
        if has_heading:
            del entries[0]
        elif not _has_colons(table):
            entries = _without_titles(entries)
            skip_titles(place, [row for row in all_rows if entries and row[0] < entries[0].line])
    known = {name_key(entry.cell) for entry in entries}
    known.update(given.demands.positions() if given.demands else ())
    _settle_spaces(place, entries, known, may_list)
    _doubt_strangers(place, entries, known)

    edges = NamedEdges(place)
    for entry in entries:
        edges.vertex(entry.cell, entry.line)
    for entry in entries:
        for neighbour in entry.neighbours:
            if name_key(neighbour) == name_key(entry.cell):
                place.warn(entry.line, f"not used: {shorten(neighbour)} as its own neighbour")
            else:
                edges.add(entry.cell, neighbour, entry.separation, entry.line)
    return edges.instance(given, own)


def _headed_entries(heading: Heading, rows: list[Row]) -> tuple[list[_Entry], Demands | None]:
    """Return the entries, and what other columns say of their cells."""
    place, columns = heading.place, heading.take_all(NEIGHBOUR)
    name = heading.take(NAME if NAME.is_in(heading.cells) else FROM)
    separation, per_cell = heading.take(SEPARATION), CellColumns(heading)
    unit = heading.unit_of(separation)
    heading.warn_of_unused()
    heading.check_widths(rows)
    if not any(heading.cells[columns[-1] + 1 :]):  # the last heading covers all further columns
        width = max((len(cells) for _, cells in rows), default=0)
        columns += map(heading.take_column, range(columns[-1] + 1, width))
    names = [cell_at(cells, name) for _, cells in rows]
    entries, own, whole_names = [], Demands(place, names=names), set(names)
    for (line, cells), cell in zip(rows, names, strict=True):
        heading.check_unnamed(line, cells)
        entry = _Entry(line, cell, [])
        for text in filter(None, (cell_at(cells, column) for column in columns)):
            entry.neighbours += [text] if text in whole_names else _names_in(text)
        if separation is not None and entry.neighbours:
            entry.separation = place.separation(line, cell_at(cells, separation), unit=unit)
        per_cell.read(own, line, cells)
        entries.append(entry)
    return entries, own if per_cell else None


def _doubt_strangers(place: Place, entries: list[_Entry], known: set[str]) -> None:
    """A neighbour without a row of its own may be anything, such as a list with other marks."""
    strangers = {n: e.line for e in entries for n in e.neighbours if name_key(n) not in known}
    for name, line in strangers.items():
        if not known.isdisjoint(map(name_key, _words(name))):
            raise _one_or_several(place, line, name)
    if strangers:
        cause = f"read as cells, although they have no row of their own: {listed(strangers)}"
        place.warn(min(strangers.values()), cause)


def _one_or_several(place: Place, line: int, text: str) -> InputError:
    return place.error(
        line,
        f"{shorten(text)} could be one cell or several; put commas between neighbours, or give "
        "that cell a row of its own",
    )


def _settle_spaces(place: Place, entries: list[_Entry], known: set[str], may_list: bool) -> None:
    """Split the neighbours at spaces if the file shows that to be meant, and refuse it if that
    stays open. `known` has the names that are sure, and `may_list` says whether lists are promised.
    """
    doubtful = [
        (entry, text)
        for entry in entries
        for text in entry.neighbours
        if " " in text and name_key(text) not in known
    ]
    if not doubtful:
        return
    has_spaced_names = any(" " in name for name in known)
    has_other_marks = any(len(entry.neighbours) > 1 for entry in entries)
    if has_spaced_names or has_other_marks:
        return  # spaces are parts of names
    if any(name_key(word) in known for _, text in doubtful for word in text.split()):
        for entry in entries:
            entry.neighbours = " ".join(entry.neighbours).split()
    elif may_list:
        entry, text = doubtful[0]
        raise _one_or_several(place, entry.line, text)
