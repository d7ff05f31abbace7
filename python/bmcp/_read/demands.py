"""Demands that are given apart from the separations: in a second file, sheet or table."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from .._base.errors import shorten
from .._base.limits import MAX_CHANNELS, MAX_SEPARATION, MAX_VERTICES
from .tables.names import COSITE, DEMAND, NAME, find_column, name_key
from .tables.numbers import is_number, parse_whole
from .tables.rows import Row
from .tables.source import Place


@dataclass
class Demands:
    place: Place
    values: list[int] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    names: list[str] | None = None
    cosites: dict[int, int] = field(default_factory=dict)  # by position

    def add(self, text: str, line: int) -> None:
        if not text:
            self.place.warn(line, "an empty demand is read as 0")
        self.values.append(parse_whole(text or "0", "demand", MAX_CHANNELS, self.place, line))
        self.lines.append(line)

    def positions(self) -> dict[str, int]:
        """Where each name's demand is. Without names, the cells are numbered from 1."""
        names = self.names or [str(number) for number in range(1, len(self.values) + 1)]
        positions: dict[str, int] = {}
        for position, name in enumerate(names):
            if not name or positions.setdefault(name_key(name), position) != position:
                cause = f"{shorten(name)} is listed twice" if name else "a demand has no cell name"
                raise self.place.error(self.lines[position], cause)
        return positions


def read_demands(place: Place, source_rows: Iterable[Row]) -> Demands:
    """A column or a row of numbers, with or without a heading and cell names."""
    rows: list[Row] = []
    cells_read = 0
    for row in source_rows:
        rows.append(row)
        cells_read += len(row[1])
        if len(rows) > MAX_VERTICES + 100 or cells_read > 5 * MAX_VERTICES:
            raise place.error(row[0], f"more than the limit of {MAX_VERTICES:,} vertices")
    demands = Demands(place)

    headed = [
        i for i, (_, cells) in enumerate(rows[:100]) if find_column(DEMAND, cells) is not None
    ]
    if headed:  # the last, since a title may be the same word
        at = headed[-1]
        line, header = rows[at]
        column = find_column(DEMAND, header) or 0
        beside, below = _filled(header[column + 1 :]), rows[at + 1 :]
        if beside and not any(header[:column]) and is_number(beside[0]):
            above = rows[at - 1][1][column + 1 :] if at else []
            return _from_row(demands, line, beside, _filled(above))
        if len(_filled(header)) > 1 or column > 0:
            return _from_columns(demands, header, column, below)
        rows = below

    rows = [(line, _filled(cells)) for line, cells in rows]
    first = next((i for i, (_, cells) in enumerate(rows) if is_number(cells[-1])), None)
    if first is None:
        raise place.error(0, "holds no demands")
    above, rows = rows[first - 1][1] if first else [], rows[first:]
    if len(rows) == 1 and all(map(is_number, rows[0][1])):
        is_heading = find_column(NAME, above) is not None
        return _from_row(demands, *rows[0], [] if is_heading else above)
    width = len(rows[0][1])
    if width > 2 and len(rows) == 2:
        return _from_row(demands, *rows[1], rows[0][1])
    for line, cells in rows:
        if len(cells) != width or width > 2:
            raise place.error(line, "expected a demand, or a cell name and a demand, on each line")
    return _from_columns(demands, ["cell", "demand"][-width:], width - 1, rows)


def _filled(cells: Sequence[str]) -> list[str]:
    """Without the empty cells at either end."""
    used = [i for i, cell in enumerate(cells) if cell]
    return list(cells[used[0] : used[-1] + 1]) if used else []


def _from_row(demands: Demands, line: int, values: list[str], above: list[str]) -> Demands:
    for text in values:
        demands.add(text, line)
    if len(above) == len(values) > 1:
        demands.names = above
    return demands


def _from_columns(demands: Demands, header: list[str], column: int, rows: list[Row]) -> Demands:
    cosite, name = find_column(COSITE, header), find_column(NAME, header)
    if name is None and rows:
        others = (i for i, cell in enumerate(rows[0][1]) if cell and i not in (column, cosite))
        name = next(others, None)
    names = []
    for line, cells in rows:
        if len(cells) <= column or any(cells[max(len(header), len(rows[0][1])) :]):
            raise demands.place.error(line, "this row does not have the columns of the heading")
        cells = cells + [""] * len(header)
        if cosite is not None and cells[cosite]:
            demands.cosites[len(demands.values)] = parse_whole(
                cells[cosite], "co-site separation", MAX_SEPARATION, demands.place, line
            )
        demands.add(cells[column], line)
        names.append("" if name is None else cells[name])
    is_total = len(names) > 1 and names[-1].lower().strip(" :") in ("total", "sum", "grand total")
    if is_total and 2 * demands.values[-1] == sum(demands.values):
        demands.place.warn(demands.lines.pop(), "skipped as the total of the demands")
        del names[-1], demands.values[-1]
    demands.names = None if name is None else names
    return demands
