"""Sorts the columns of a matrix: the cells' names, what else is given for each, and separations."""

from dataclasses import dataclass

from ..._base.errors import shorten
from ..._problem.notation import is_number
from ..demands import CellColumns, Demands
from ..tables.headings import DEMAND, NAME, TOTAL, Heading, length_unit
from ..tables.names import name_key
from ..tables.place import Place
from ..tables.rows import Row, cell_at, has_number, skip_titles, trimmed


@dataclass(frozen=True)
class Columns:
    heading: Row | None  # the names above the separations
    row_names: list[str] | None
    body: list[Row]  # the separations alone
    demands: Demands | None


def split_columns(place: Place, heading: Row | None, body: list[Row], size: int | None) -> Columns:
    """`size` is the number of demands, if they are known already."""
    heading, body = _without_margin(heading, body)
    is_headed = heading is not None and DEMAND.is_in(heading[1])
    if not is_headed and (
        _repeats_first_column(place, body, size) or (not heading and _counts_columns(body, size))
    ):
        skip_titles(place, [heading] if heading else [])
        heading, body = body[0], body[1:]
    if heading is None:
        if not _are_words([cells[0] for _, cells in body]):
            return Columns(None, None, body, None)
        return Columns(
            None, [cells[0] for _, cells in body], [(line, cells[1:]) for line, cells in body], None
        )
    return _split_headed(place, heading, body, demands_known=size is not None)


def _without_margin(heading: Row | None, body: list[Row]) -> tuple[Row | None, list[Row]]:
    """Without the empty columns left of a table. One may be the first of an upper triangle."""
    rows = [*body, *([heading] if heading else [])]
    margin = min(next(i for i, cell in enumerate(cells) if cell) for _, cells in rows)
    width = max(len(trimmed(cells)) for _, cells in body) - margin
    is_strict_triangle = width == len(body) and all(
        not any(cells[: margin + i]) for i, (_, cells) in enumerate(body)
    )
    if margin and is_strict_triangle and not heading:
        margin -= 1
    if not margin:
        return heading, body
    return heading and (heading[0], heading[1][margin:]), [
        (line, cells[margin:]) for line, cells in body
    ]


def _repeats_first_column(place: Place, body: list[Row], size: int | None) -> bool:
    """Whether the first row is a heading of cells named by numbers, as the first column is."""
    (line, (corner, *names)), rest = body[0], body[1:]
    keys = sorted(map(name_key, trimmed(names)))
    if is_number(corner) or not keys or len(set(keys)) < len(keys):
        return False
    if keys != sorted(name_key(cells[0]) for _, cells in rest):
        return False
    # With an empty corner, a symmetric matrix with an empty diagonal looks just the same.
    if corner or any(any(cells[i : i + 1]) for i, (_, cells) in enumerate(rest, 1)):
        return True
    if size is None:
        raise place.error(
            line, "this could be cell names or separations; put 'cell' or 0 in the corner"
        )
    return size == len(keys)


def _counts_columns(body: list[Row], size: int | None) -> bool:
    """Whether the first row is one too many, and reads 0, 1, 2 or 1, 2, 3. The latter could be the
    demands, unless those are known."""
    numbers = [name_key(cell) for cell in trimmed(body[0][1])]
    counts = [str(i) for i in range(len(body))]
    return len(body) > 1 and (numbers == counts[:-1] or (numbers == counts[1:] and bool(size)))


def _are_words(cells: list[str]) -> bool:
    return 2 * sum(bool(cell) and not is_number(cell) for cell in cells) > len(cells)


def _split_headed(place: Place, row: Row, body: list[Row], demands_known: bool) -> Columns:
    line, titles = row[0], trimmed(row[1])
    if _lacks_corner(titles, body):
        titles = ["", *titles]

    def column(at: int) -> list[str]:
        return [cell_at(cells, at) for _, cells in body]

    heading = Heading(place, line, titles)
    name_column = _name_column(titles, body)
    names = None if name_column is None else column(heading.take_column(name_column))
    keys = {name_key(name).casefold() for name in names or ()}
    named = [i for i in heading.free() if name_key(titles[i]).casefold() in keys]
    for at in named:
        if not DEMAND.is_exactly(titles[at]) or len(named) <= len(body):
            heading.take_column(at)
    per_cell = CellColumns(heading)
    if len(named) < len(body) or names is None or _lacks_rows(heading, body):
        kept = [
            i
            for i in range(max(len(titles), *(len(c) for _, c in body)))
            if i in named or not heading.is_taken(i)
        ]
    else:
        kept = [i for i in named if i != per_cell.demand]
        if per_cell.demand is None and not demands_known:
            per_cell.demand = _guess_demand_column(
                heading,
                [at for at in heading.free() if all(map(str.isdigit, map(name_key, column(at))))],
            )
        heading.warn_of_unused()
        for own_line, cells in body:
            _refuse_unnamed(heading, own_line, cells)

    demands = Demands(place) if per_cell else None
    for own_line, cells in body if demands is not None else ():
        assert demands is not None
        at = per_cell.demand or 0
        is_short = len(cells) <= at
        if is_short or (at == len(titles) - 1 and any(cells[len(titles) :])):
            cause = f"ragged matrix: {len(cells)} columns here, but {len(titles)} in the heading"
            raise place.error(own_line, cause)
        per_cell.read(demands, own_line, cells)
    above = trimmed([titles[i] for i in kept if i < len(titles)])
    separations = [
        (own_line, [cells[i] for i in kept if i < len(cells)]) for own_line, cells in body
    ]
    return Columns((line, above) if above else None, names, separations, demands)


def _lacks_corner(titles: list[str], body: list[Row]) -> bool:
    """R leaves out the heading of the names."""
    firsts = [cells[0] for _, cells in body]
    if (
        not _are_words(firsts)
        or not titles[0]
        or (NAME.matches(titles[0]) and titles[0] not in firsts)
    ):
        return False
    widest = max(len(trimmed(cells)) for _, cells in body)
    cells_named = len(titles) - DEMAND.is_in(titles)
    return (
        titles[0] in firsts
        or (widest > len(titles) and cells_named <= len(body))
        or cells_named == len(body)
    )


def _name_column(titles: list[str], body: list[Row]) -> int | None:
    """The one headed so, or the first if it holds words or has no cell of its own to head."""
    others = [i for i, title in enumerate(titles) if not DEMAND.matches(title)]
    firsts = [cells[0] for _, cells in body]
    headed = [i for i in others if NAME.matches(titles[i]) and titles[i] not in firsts]
    if (
        headed
        and (headed[0] == others[0] or len(others) == len(body) + 1)
        and (headed[0] == others[0] or not _are_words(firsts))
    ):
        return headed[0]
    if not others or not any(titles[i] for i in others):
        first = others[0] if others else len(titles)
        return first if _are_words([cell_at(cells, first) for _, cells in body]) else None
    values = [cell_at(cells, others[0]) for _, cells in body]
    if _are_words(values) or not titles[others[0]]:
        return others[0]
    is_extra = len(others) > len(body) and set(map(name_key, values)) <= set(map(name_key, titles))
    return others[0] if is_extra else None


def _lacks_rows(heading: Heading, body: list[Row]) -> bool:
    """An empty column under a name is a cell whose row is missing, and no column of notes."""
    return any(not any(any(cells[at : at + 1]) for _, cells in body) for at in heading.free())


def _guess_demand_column(heading: Heading, whole_columns: list[int]) -> int | None:
    """The only column of whole numbers that is no cell's, no total and no length."""
    if len(whole_columns) != 1:
        return None
    title = heading.cells[whole_columns[0]]
    if TOTAL.fullmatch(title) or length_unit(title):
        return None
    return heading.assume("demand", whole_columns[0])


def _refuse_unnamed(heading: Heading, line: int, cells: list[str]) -> None:
    for at, cell in enumerate(cells):
        is_unnamed = not heading.is_taken(at) and not cell_at(heading.cells, at)
        if is_unnamed and has_number([cell]):
            cause = (
                f"column {at + 1} holds {shorten(cell)} but has no heading; name it, or remove it"
            )
            raise heading.place.error(line, cause)
    heading.check_unnamed(line, cells)
