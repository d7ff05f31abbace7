"""An edge list, with or without the heading `from,to,separation`, perhaps followed by its
demands."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import chain, islice, takewhile

from .._base.errors import shorten
from .._base.limits import MAX_VERTICES
from .._base.notices import listed, muted
from .._problem.edge_costs import CostFields
from .._problem.instance import Instance
from .._problem.notation import is_number, rough_value
from . import matrix
from .clean_edges import read_clean_run
from .demands import Demands, is_demand_heading, read_demands
from .edge_columns import COST_ROLES, Columns, headed_columns
from .given import Given
from .named_edges import LIST_MARKS, NamedEdges
from .tables import headings
from .tables.headings import FROM, SEPARATION, TO, TOTAL, Heading
from .tables.names import name_key
from .tables.place import Place
from .tables.rows import (
    HEAD_COLUMNS,
    Row,
    Table,
    cell_at,
    has_number,
    is_headed_separation,
    require_cost_titles,
    skip_titles,
    trimmed,
    unit_of_separations,
)

_LONGEST_MATRIX = 6  # rows: three cells, their size, a heading and demands
_ROWS_TO_COMPARE = 100_000  # among so many edges of any real network, some share a cell


def _is_heading(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    has_ends = (FROM.is_in(cells) and TO.is_in(cells)) or headings.is_weighted_pair(cells)
    if has_ends or (len(filled) == 3 and SEPARATION.matches(filled[2])):
        return True
    has_lettered_ends = [cell.lower() for cell in filled[:2]] == ["u", "v"]
    return has_lettered_ends and any(role.is_in(filled[2:]) for role in COST_ROLES)


def _is_named_matrix(given: Given, heading: list[str]) -> bool:
    """Cells may well be called "cell 1" and "cell 2"; then they name rows too."""
    ends = [cell for cell in heading if FROM.matches(cell) or TO.matches(cell)]
    is_row_name = any(cells[0] in ends for _, cells in given.table.head if cells is not heading)
    is_plain = all(cell.lower().startswith(("from", "source", "to", "target")) for cell in ends)
    return not is_plain and (is_row_name or matrix.is_readable(given, None))


def _heading_row(table: Table) -> int | None:
    return next((i for i, (_, cells) in enumerate(table.head) if _is_heading(cells)), None)


def _is_bare_edge(cells: list[str]) -> bool:
    """Two names or two numbers, and perhaps a separation."""
    if len(cells) not in (2, 3) or not all(cells) or not all(map(is_number, cells[2:])):
        return False
    return is_number(cells[0]) == is_number(cells[1])


def _bare_edges(table: Table) -> list[Row]:
    """The rows at the top of the table, after any title, if they all are edges of one width."""
    rows: list[Row] = []
    for line, cells in table.head:
        if rows and is_demand_heading(cells) and not has_number(cells):
            break
        rows.append((line, trimmed(cells)))
    width = len(rows[-1][1]) if rows else 0
    kind = has_number(rows[-1][1][:2]) if rows else False
    start = len(rows)
    while start and len(cells := rows[start - 1][1]) == width and _is_bare_edge(cells):
        if width == 2 and has_number(cells) != kind:
            break
        start -= 1
    is_preamble = all(not _is_bare_edge(c) or not has_number(c[2:]) for _, c in rows[:start])
    has_data_above = sum(has_number(cells) for _, cells in rows[:start]) > 2
    return rows[start:] if is_preamble and not has_data_above and start <= 10 else []


def recognise(given: Given) -> bool:
    table = given.table
    if (at := _heading_row(table)) is not None:
        return not _is_named_matrix(given, table.head[at][1])
    if is_edge_list := _is_bare_edge_list(given):
        _refuse_lists(table)
    return is_edge_list


def _refuse_lists(table: Table) -> None:
    """A neighbour list with its own mark between the neighbours has two columns too."""
    edges = _bare_edges(table)
    ends = {name_key(name): line for line, cells in edges for name in cells[:2]}
    for name, line in ends.items():
        parts = LIST_MARKS.split(name)
        if len(parts) > 1 and any(part in ends for part in parts):
            raise table.place.error(
                line,
                f"{shorten(name)} could be one cell or a list of neighbours; give --format edges "
                "or --format neighbours (format= in Python)",
            )


def _is_bare_edge_list(given: Given) -> bool:
    table = given.table
    edges = _bare_edges(table)
    rows = [cells for _, cells in edges]
    if not rows or given.reuse is not None:  # with --reuse, bare numbers are likely coordinates
        return False
    above = [trimmed(cells) for line, cells in table.head if line < edges[0][0]]
    if not has_number([cell for cells in rows for cell in cells[:2]]):
        return _names_are_edges(given, above, edges)
    has_row_per_cell = len({cells[0] for cells in rows}) == len(rows)
    if above and headings.NAME.matches(above[-1][0]) and has_row_per_cell:
        return False
    if len(table.head) > _LONGEST_MATRIX:
        return True
    is_likely = _is_likely_edge_list(rows, given.wants_costs) and all(
        len(c) <= 3 or not has_number(c) for _, c in table.head
    )
    if not matrix.is_readable(given, given.demands):
        is_square = len(rows) == len(rows[0]) == len(table.head)
        return (
            is_likely
            and not is_square
            and not any(headings.DEMAND.is_in(c) for _, c in table.head[: -len(rows)])
        )
    if is_likely and len(rows) == len(table.head):
        table.place.warn(
            0, "read as a matrix, but it could be an edge list (--format edges or matrix)"
        )
    return False


def _names_are_edges(given: Given, above: list[list[str]], edges: list[Row]) -> bool:
    """Any two columns of words look like edges. They count as such only if their names link up."""
    first_line, first = edges[0]
    ends = {cell for _, cells in edges for cell in cells[:2]}
    if len(edges) == 1 and len(first) == 2:
        return False  # two words may well be a title
    if any(ends.intersection(cells) for cells in above):
        return False  # what stands above is no title, but data of another shape
    has_heading = bool(above) and len(above[-1]) == len(first)
    if len(first) == 3 and not (has_heading and headings.NAME.matches(above[-1][0])):
        return True
    if given.demands or len(edges) < len(given.table.head) - len(above):
        return True  # a demand table will vouch for the names
    with muted():
        rows = islice(given.table.rows(), _ROWS_TO_COMPARE)
        pairs = [(cells[0], cell_at(cells, 1)) for line, cells in rows if line >= first_line]
    starts = {start for start, _ in pairs}
    if len(starts) == len(pairs) and starts.isdisjoint(end for _, end in pairs):
        return False
    if len(first) == 2 and set(first).isdisjoint(name for pair in pairs[1:] for name in pair):
        raise given.table.place.error(
            first_line, f"{listed(first)} could be a heading or an edge; head the list from,to"
        )
    return True


def _is_likely_edge_list(rows: list[list[str]], wants_costs: bool) -> bool:
    """A matrix read as edges tends to give separations of 0, one pair two values, or gaps in the
    numbering."""
    must_be_whole = [cell for cells in rows for cell in cells[: 2 if wants_costs else 3]]
    if not all(name_key(cell).isdigit() or "e" in cell.lower() for cell in must_be_whole):
        return False
    numbers = [[rough_value(cell) for cell in cells] for cells in rows]
    pairs = {frozenset(row[:2]) for row in numbers}
    ends = sorted(set().union(*pairs))
    has_gaps = ends[0] > 1 or ends[-1] - ends[0] >= len(ends)
    return (
        all(row[2:] != [0] for row in numbers)
        and len(pairs) == len({(frozenset(row[:2]), *row[2:]) for row in numbers})
        and not (has_gaps and len(rows) <= len(rows[0]))
    )


def read(given: Given) -> Instance:
    table, edges = given.table, NamedEdges(given.table.place)
    place, rows = table.place, table.rows()
    if (at := _heading_row(table)) is not None:
        skip_titles(place, list(islice(rows, at)), above_separations=True)
        columns = headed_columns(table, Heading(place, *next(rows)), given.wants_costs)
        for line, cells in table.head[at + 1 : at + 2]:
            headings.require_no_unit_row(place, line, cells)
        columns.heading.check_widths(_rows_to_measure(table, at))
    else:
        columns = _bare_columns(table, rows, edges, given.wants_costs)
    unit = columns.separation_unit or unit_of_separations(table, columns.heading.line)
    columns = replace(columns, separation_unit=unit)
    is_usual = (columns.first, columns.second, columns.separation) == (0, 1, 2)
    is_plain_text = not place.is_sheet and not place.unit
    is_plain_text &= columns.duplex is None and columns.differences is None
    if is_usual and is_plain_text and not columns.costs.in_use() and (first := next(rows, None)):
        rows = read_clean_run(given.source, first[0], edges) or chain([first], rows)
    own = _read_rows(place, rows, columns, edges)
    if own and given.demands:
        raise place.error(
            own.lines[0] if own.lines else 0, "demands are given both here and separately"
        )
    return edges.instance(given, own)


def _rows_to_measure(table: Table, heading_row: int) -> list[Row]:
    """Return the first edges, with any table of demands below them left out."""
    below = table.head[heading_row + 1 :]
    edges = takewhile(lambda row: has_number(row[1]) or not is_demand_heading(row[1]), below)
    is_cut = len(table.head[heading_row][1]) == HEAD_COLUMNS
    return [] if is_cut else list(edges)


def _bare_columns(
    table: Table, rows: Iterator[Row], edges: NamedEdges, wants_costs: bool
) -> Columns:
    """Takes from `rows` what precedes the edges: titles, an unknown heading, a line of counts."""
    place, data = table.place, _bare_edges(table)
    if not data:  # only by --format edges
        data = [(line, trimmed(c)) for line, c in table.head if len(c) > 2 and is_number(c[2])]
    if not data:
        raise place.error(0, "no edges; expected a table headed from,to,separation")
    width = min(len(data[0][1]), 3)
    above = [next(rows) for line, _ in table.head if line < data[0][0]]
    if above and all(map(is_number, counts := trimmed(above[-1][1]))):
        _declare(table, above.pop()[0], counts, edges)
    elif _is_line_of_counts(table, data[0]):
        place.warn(
            data[0][0],
            "read as the numbers of cells and edges; if it is an edge, head the list from,to",
        )
        line, counts = next(rows)
        _declare(table, line, trimmed(counts)[-2:], edges)
    elif above and len(titles := trimmed(above[-1][1])) == width == 3 and all(titles):
        skip_titles(place, above[:-1])
        return headed_columns(table, Heading(place, above[-1][0], titles), wants_costs)
    skip_titles(place, above)
    if width == 2 and not has_number(data[0][1]):
        place.warn(
            data[0][0], "with no heading from,to, this is the first edge, and every separation is 1"
        )
    heading = Heading(place, data[0][0], ["from", "to", "separation"][:width])
    if width == 3 and wants_costs and not is_headed_separation(table, data[0][0]):
        require_cost_titles(table, data[0][0])
        return Columns(heading, 0, 1, None, costs=CostFields(co=2))
    return Columns(heading, 0, 1, 2 if width == 3 else None)


def _rows_below(table: Table, line: int) -> tuple[int, set[str]]:
    """How many edges follow, and their ends."""
    count, ends = 0, set()
    with muted():
        for number, cells in table.rows():
            if number > line:
                if not is_number(cells[0]) and is_demand_heading(cells):
                    break
                count += 1
                ends.update(cells[:2])
    return count, set(map(name_key, ends))


def _is_line_of_counts(table: Table, row: Row) -> bool:
    """`n m`, or `n n m` as in Matrix Market, where that is just what follows."""
    line, keys = row[0], [name_key(cell) for cell in row[1]]
    if not all(key.isascii() and key.isdigit() for key in keys) or len(set(keys[:-1])) > 1:
        return False
    cells, declared = int(keys[0][:18]), int(keys[-1][:18])
    if declared < len(table.head) // 2 or cells < 2:
        return False  # spares a large file a second reading
    count, ends = _rows_below(table, line)
    is_within = all(end.isdigit() and len(end) < 18 and int(end) <= cells for end in ends)
    is_cut_short = len(keys) == 2 and declared > max(count, cells + 1) and keys[1] not in ends
    return count > 0 and is_within and (declared == count or is_cut_short)


def _declare(table: Table, line: int, counts: list[str], edges: NamedEdges) -> None:
    """A line of counts: the cells, the edges, or both. It may add cells that have no edge."""
    place = table.place
    numbers = [place.whole(line, text, "count", 10**9) for text in counts]
    count, ends = _rows_below(table, line)
    if len(numbers) == 1 and numbers[0] == count:
        return
    if len(numbers) > 3 or not len(ends) <= numbers[0] <= MAX_VERTICES:
        raise place.error(
            line, f"this is no edge, and no count of the {len(ends)} cells that follow"
        )
    if numbers[1:] and count not in (numbers[-1], 2 * numbers[-1]):  # or each is listed twice
        cause = f"{numbers[-1]} edges are declared but it has {count}; it may be cut short"
        raise place.error(line, cause)
    edges.declared = line, numbers[0]
    lowest = 0 if "0" in ends else 1
    names = [str(number) for number in range(lowest, lowest + numbers[0])]
    if ends <= set(names):
        for name in names:
            edges.vertex(name, line)


def _read_rows(
    place: Place, rows: Iterator[Row], columns: Columns, edges: NamedEdges
) -> Demands | None:
    """Returns the demand table that follows the edges, if one does."""
    first, second, separation = columns.first, columns.second, columns.separation
    width = len(trimmed(columns.heading.cells))
    has_gaps = not all(columns.heading.cells[:width])
    cost_columns = columns.costs.in_use()
    edges.differences_unit = columns.heading.unit_of(columns.differences)
    numbers = [column for column in (separation, *cost_columns) if column is not None]
    known: dict[str, Decimal | None] = {"": None}  # most costs repeat, and reading one is slow
    for line, cells in rows:
        texts = [cell_at(cells, column) for column in numbers]
        differences = cell_at(cells, columns.differences)
        is_data = (texts and texts[0][:1].isdigit()) or edges.has_differences(differences)
        if not is_data and is_demand_heading(cells):
            return read_demands(place, chain([(line, cells)], rows))
        if len(cells) > width or has_gaps:
            columns.heading.check_unnamed(
                line, cells, " (expected two cell names and a separation)"
            )
        if len(cells) <= max(first, second) or not (cells[first] and cells[second]):
            is_total = any(map(TOTAL.fullmatch, cells))
            raise place.error(
                line,
                "this is a total row; remove it"
                if is_total
                else "expected two cell names and a separation",
            )
        distance = cell_at(cells, columns.duplex)
        if distance:
            k = place.separation(line, distance, "duplex distance", columns.duplex_unit)
            edges.add_duplex(cells[first], cells[second], k, line)
        if not any(texts) and not distance and not differences:
            if numbers or columns.differences is not None:
                what = "cost" if cost_columns else "separation" if numbers else "difference"
                raise place.error(line, f"expected two cell names and a {what}")
        elif not any(texts) and not differences:
            continue
        text = cell_at(cells, separation)
        value = place.separation(line, text, unit=columns.separation_unit) if text else None
        written_costs = [cell_at(cells, column) for column in columns.costs]
        for cost in written_costs:
            if cost not in known:
                known[cost] = place.cost(line, cost)
        costs = [known[cost] for cost in written_costs]
        if differences:
            edges.add_differences(cells[first], cells[second], differences, costs[0], line)
            if value is None:  # the cost was that of the differences alone
                costs[0] = None
        if not differences or value is not None or costs.count(None) < len(costs):
            edges.add_edge(cells[first], cells[second], value, costs, line)
    return None
