"""Reads an instance file, recognising its format by its content."""

import os
from typing import Any

from .._base.atomic import FilePath
from .._base.errors import InputError, require_choice, require_whole
from .._base.limits import FORMATS, MAX_SEPARATION
from .._problem.instance import Instance
from .demands import Demands, read_demands
from .dimacs import looks_like_dimacs, read_dimacs
from .edge_list import looks_like_edge_list, read_edge_list
from .matrix import read_matrix
from .tables.names import DEMAND, find_column
from .tables.numbers import is_number
from .tables.rows import Table, text_table
from .tables.source import Source
from .tables.workbook import workbook_tables

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def read(
    path: FilePath,
    *,
    format: str | None = None,
    demands: FilePath | None = None,
    cosite: int = 1,
    charset: str | None = None,
) -> Instance:
    """Read an instance from a file, or from standard input if `path` is "-".

    format: dimacs, matrix or edges; by default, what the content shows.
    demands: a second file, or the name of a sheet, that holds the demands.
    cosite: the co-site separation of the cells that are given none.
    charset: for text that is neither Unicode nor Windows-1252, such as "cp1251".
    """
    if format is not None:
        require_choice(format, "format", FORMATS)
    cosite = require_whole(cosite, "the co-site separation", 0, MAX_SEPARATION)
    source = Source(path, charset)
    is_text = not source.data.startswith((_ZIP, _OLD_EXCEL))
    if is_text and not any(line.strip() for line in source.lines()):
        raise source.place.error(0, "the file is empty")
    if format == "dimacs" or (format is None and is_text and looks_like_dimacs(source.lines())):
        if demands is not None:
            raise source.place.error(0, "a DIMACS file takes its demands from its own 'n' lines")
        return read_dimacs(source, cosite)

    table, given = _choose(source, demands, charset)
    if format == "edges" or (format is None and looks_like_edge_list(table)):
        return read_edge_list(table, given, cosite)
    return read_matrix(table, given, cosite)


def _tables(source: Source) -> list[Table]:
    """Those that hold data."""
    if source.data.startswith(_OLD_EXCEL):
        raise source.place.error(0, "an old or encrypted Excel file; save it as xlsx or CSV")
    if not source.data.startswith(_ZIP):
        return [text_table(source)]
    tables = [
        table
        for table in workbook_tables(source)
        if any(any(map(is_number, cells)) for _, cells in table.head())
    ]
    if not tables:
        raise source.place.error(0, "no sheet holds any numbers")
    return tables


def _holds_demands(table: Table) -> bool:
    head = [cells for _, cells in table.head()]
    narrow = all(len([cell for cell in cells if cell]) <= 3 for cells in head)
    headed = any(find_column(DEMAND, cells) is not None for cells in head)
    return bool(DEMAND.fullmatch(table.title.strip())) or (narrow and headed)


def _choose(
    source: Source, demands: FilePath | None, charset: str | None
) -> tuple[Table, Demands | None]:
    """The table of separations, and the demands if they are in another file or sheet."""
    tables = _tables(source)
    other = None
    if demands is not None:
        named = (t for t in tables if t.title and t.title.lower() == str(demands).lower())
        other = next(named, None)
        if other is None:
            candidates = _tables(Source(demands, charset))
            other = next(filter(_holds_demands, candidates), candidates[0])
    elif len(tables) > 1:
        other = next(filter(_holds_demands, reversed(tables)), None)
    tables = [table for table in tables if table is not other]
    if not tables:
        raise source.place.error(0, "no sheet is left to hold the separations")
    chosen = next((table for table in tables if not _holds_demands(table)), tables[0])
    for table in tables:
        if table is not chosen:
            table.place.warn(0, f"not used; the separations come from the sheet {chosen.title!r}")
    return chosen, read_demands(other.place, other.rows()) if other else None


def as_instance(problem: Any) -> Instance:
    if isinstance(problem, Instance):
        return problem
    if isinstance(problem, str | os.PathLike):
        return read(problem)
    if hasattr(problem, "nodes"):
        return Instance.from_networkx(problem)
    raise InputError(
        f"expected an Instance, a path or a networkx graph, not {type(problem).__name__}; "
        "for a matrix, use Instance.from_matrix(separations, demands)"
    )
