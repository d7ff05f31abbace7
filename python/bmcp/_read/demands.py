"""The demand table: what is given for each cell, in a second file, a sheet, or beside the
separations."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache

from .._base.errors import InputError, shorten
from .._base.limits import MAX_CHANNELS, MAX_VERTICES
from .._base.notices import warn
from .._problem.builder import GraphBuilder
from .._problem.channel_lists import RETYPE_ADVICE
from .._problem.channels import ChannelSet
from .._problem.notation import is_number
from .._problem.rules_builder import RulesBuilder
from .._problem.sites import Sites
from .coordinates import CoordinateColumns, has_coordinates
from .tables.headings import COSITE, DEMAND, LISTS, NAME, TOTAL, Heading, require_no_unit_row
from .tables.names import name_key
from .tables.place import Place
from .tables.rows import Row, cell_at, skip_titles

_RECENT_DATES = range(36_526, 55_000)  # the years 2000 to 2050, as a spreadsheet counts days


@dataclass
class Demands:
    """What one table says of each cell. A cell's *position* is its place in this table."""

    place: Place
    values: list[int] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    names: list[str] | None = None
    cosites: dict[int, int] = field(default_factory=dict)  # by position
    lists: list[tuple[int, str, ChannelSet]] = field(default_factory=list)  # position, kind, list
    has_values: bool = True  # if not, the table has only rules, and every value is 1
    sites: Sites | None = None

    def add(self, text: str, line: int) -> None:
        if not text:
            self.place.warn(line, "an empty demand is read as 0")
        self.values.append(self.place.whole(line, text or "0", "demand", MAX_CHANNELS))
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

    def order_for(self, place: Place, names: list[str] | None, lines: Sequence[int]) -> list[int]:
        """For each cell of the file at `place`, the position of its demand. They are matched by
        name if both sides have names, or if the demands' names are the numbers of the cells."""
        positions = self.positions() if self.names else {}
        numbers = [str(number) for number in range(1, len(lines) + 1)] if positions else []
        kind, parts = ("matrix", "rows") if any(lines) else ("graph", "vertices")
        if not positions or not (names or positions.keys() == set(numbers)):
            if len(self.values) != len(lines):
                raise self.place.error(
                    self.lines[-1] if self.lines else 0,
                    f"{len(self.values)} demands, but the {kind} has {len(lines)} {parts}",
                )
            return list(range(len(lines)))
        keys = [name_key(name) for name in names or numbers]
        for key in sorted(positions.keys() - set(keys)):
            line = self.lines[positions[key]]
            raise self.place.error(line, f"unknown vertex {shorten(key)}: not in {place.name}")
        for key, line in zip(keys, lines, strict=True):
            if key not in positions:
                raise place.error(line, f"no demand is given for {shorten(key)}")
        return [positions[key] for key in keys]

    def apply(self, order: Sequence[int], builder: GraphBuilder, rules: RulesBuilder) -> None:
        """Add the co-site separations and the lists. `order` has the position of each vertex."""
        vertex = {position: v for v, position in enumerate(order)}
        for position, cosite in self.cosites.items():
            builder.add(vertex[position], vertex[position], cosite)
        for position, kind, channels in self.lists:
            with self.place.blame(self.lines[position]):
                rules.add_list(kind, vertex[position], channels)
        self._warn_of_dates()

    def _warn_of_dates(self) -> None:
        """A range that a spreadsheet took for a date becomes a number if its format is changed."""
        suspects, highest_other = [], 0
        for position, _, channels in self.lists:
            day = channels.highest
            if day in _RECENT_DATES and channels.runs() == [(day, day, 1)]:
                suspects.append((position, day))
            else:
                highest_other = max(highest_other, day)
        for position, day in suspects[:1]:
            if 2 * highest_other < day:
                self.place.warn(
                    self.lines[position],
                    f"the channel {day} is far from all others, and could be a date that a "
                    f"spreadsheet made of a range such as 1-10. {RETYPE_ADVICE}",
                )


class CellColumns:
    """The columns of a heading that describe a cell, apart from its name."""

    def __init__(self, heading: Heading) -> None:
        self.demand, self._cosite = heading.take(DEMAND), heading.take(COSITE)
        self._lists = {role.word: at for role in LISTS if (at := heading.take(role)) is not None}
        self._units = {at: heading.unit_of(at) for at in (self._cosite, *self._lists.values())}
        self._channels = cache(heading.place.channels)  # most cells share their lists
        self._first_lines: dict[str, int] = {}

    def __bool__(self) -> bool:
        return self.demand is not None or self._cosite is not None or bool(self._lists)

    def read(self, demands: Demands, line: int, cells: list[str]) -> None:
        position = len(demands.values)
        if text := cell_at(cells, self._cosite):
            what, unit = "co-site separation", self._units[self._cosite]
            demands.cosites[position] = demands.place.separation(line, text, what, unit)
        for kind, column in self._lists.items():
            if text := cell_at(cells, column):
                first_line = self._first_lines.setdefault(text, line)
                channels = self._channels(first_line, text, kind, self._units[column])
                demands.lists.append((position, kind, channels))
        demands.has_values = self.demand is not None
        demands.add(cell_at(cells, self.demand) if demands.has_values else "1", line)


def is_demand_heading(cells: Sequence[str]) -> bool:
    """Of a table with a row for each cell. It may give rules and leave every demand at 1."""
    return DEMAND.is_in(cells) or (
        NAME.is_in(cells) and any(role.is_in(cells) for role in (COSITE, *LISTS))
    )


def collect_rows(place: Place, source_rows: Iterable[Row]) -> list[Row]:
    rows: list[Row] = []
    cells_read = 0
    for row in source_rows:
        rows.append(row)
        cells_read += len(row[1])
        if len(rows) > MAX_VERTICES + 100 or cells_read > 5 * MAX_VERTICES:
            raise place.error(row[0], f"more than the limit of {MAX_VERTICES:,} vertices")
    return rows


def read_demands(place: Place, source_rows: Iterable[Row]) -> Demands:
    """A table with a heading, or a row or a column of numbers with or without cell names."""
    rows = collect_rows(place, source_rows)
    headed = [i for i, (_, cells) in enumerate(rows[:100]) if is_demand_heading(cells)]
    if not headed:
        return _without_heading(place, rows)
    # A title may be the same word, and so may the name of a cell.
    at = next((i for i in headed if len(_filled(rows[i][1])) > 1), headed[-1])
    (line, cells), above, below = rows[at], rows[:at], rows[at + 1 :]
    filled = _filled(cells)
    if DEMAND.matches(filled[0]) and len(filled) > 1 and is_number(filled[1]):
        names = _filled(above[-1][1][cells.index(filled[0]) + 1 :]) if above else []
        demands = _from_row(place, line, filled[1:], names)
        skip_titles(place, [*(above[:-1] if demands.names else above), *below])
        return demands
    skip_titles(place, above)
    if len(filled) > 1 or not cells[0]:
        return _from_columns(Heading(place, line, cells), below)
    return _without_heading(place, below)


def _without_heading(place: Place, rows: list[Row]) -> Demands:
    rows = [(line, _filled(cells)) for line, cells in rows]
    first = next((i for i, (_, cells) in enumerate(rows) if is_number(cells[-1])), None)
    if first is None:
        for line, cells in rows[:1] if len(rows) > 1 and len(rows[0][1]) > 1 else ():
            raise Heading(place, line, cells).lacks("demand")
        raise place.error(0, "holds no demands")
    above, rows = rows[:first], rows[first:]
    (line, cells), width = rows[0], len(rows[0][1])
    if len(rows) == 1 and all(map(is_number, cells)):
        names = above[-1][1] if above and not NAME.is_in(above[-1][1]) else []
        demands = _from_row(place, line, cells, names)
        skip_titles(place, above[:-1] if demands.names else above)
        return demands
    heading = Heading(place, *above[-1]) if above else None
    if heading and len(heading.cells) == width == 2:
        above.pop()
        if not NAME.matches(heading.cells[0]):
            heading.assume("name", 0)
        heading.assume("demand", 1)
    elif heading and len(heading.cells) >= width > 2:
        raise heading.lacks("demand")
    skip_titles(place, above)
    if width > 2 and len(rows) == 2:
        if len(rows[1][1]) != width:
            raise place.error(rows[1][0], f"{len(rows[1][1])} demands, but {width} cells are named")
        return _from_row(place, *rows[1], cells)
    for line, cells in rows:
        if len(cells) != width or width > 2:
            raise place.error(
                line,
                "expected a demand, or a cell name and a demand, on each line; "
                "further columns need a heading such as cell,demand,cosite",
            )
    return _from_columns(Heading(place, line, ["cell", "demand"][-width:]), rows)


def _filled(cells: Sequence[str]) -> list[str]:
    """Without the empty cells at either end."""
    used = [i for i, cell in enumerate(cells) if cell]
    return list(cells[used[0] : used[-1] + 1]) if used else []


def _from_row(place: Place, line: int, values: list[str], above: list[str]) -> Demands:
    demands = Demands(place)
    for text in values:
        demands.add(text, line)
    if len(above) == len(values) > 1:
        demands.names = above
    return demands


def _from_columns(heading: Heading, rows: list[Row]) -> Demands:
    """Coordinates only serve the map here, so faulty ones do not stop the reading."""
    columns, coordinates = CellColumns(heading), None
    with suppress(InputError):
        coordinates = CoordinateColumns(heading) if has_coordinates(heading.cells) else None
    demands = read_cell_rows(heading, columns, rows)
    try:
        demands.sites = coordinates.sites(rows[: len(demands.values)]) if coordinates else None
    except InputError as error:
        warn(f"{error}; so the coordinates are not used")
    return demands


def read_cell_rows(heading: Heading, columns: CellColumns, rows: list[Row]) -> Demands:
    """The columns that `heading` has no role for by now are named in a warning."""
    place, name = heading.place, _name_column(heading, rows)
    heading.warn_of_unused()
    for line, cells in rows[:1]:
        require_no_unit_row(place, line, cells)
    heading.check_widths(rows)
    demands, names = Demands(place), []
    for line, cells in rows:
        if not place.is_sheet and len(cells) <= (columns.demand or 0):
            raise place.error(line, "this row does not have the columns of the heading")
        heading.check_unnamed(line, cells)
        columns.read(demands, line, cells)
        names.append(cell_at(cells, name))
    if len(names) > 1 and TOTAL.fullmatch(names[-1]):
        _drop_total(demands, names)
    demands.names = None if name is None else names
    return demands


def _name_column(heading: Heading, rows: list[Row]) -> int | None:
    """The one headed so; or else the first that has no role, unless its values repeat."""
    if (name := heading.take(NAME)) is not None or not rows:
        return name
    is_free = [i for i, cell in enumerate(rows[0][1]) if cell and not heading.is_taken(i)]
    for column in is_free[:1]:
        title = cell_at(heading.cells, column)
        values = [cell_at(cells, column) for _, cells in rows]
        if title and all(map(is_number, values)) and len(set(values)) < len(values):
            return None
        return heading.assume("name", column)
    return None


def _drop_total(demands: Demands, names: list[str]) -> None:
    if 2 * demands.values[-1] != sum(demands.values):
        demands.place.warn(
            demands.lines[-1], f"{shorten(names[-1])} is read as a cell, not a total row"
        )
        return
    demands.place.warn(demands.lines.pop(), "skipped as the total of the demands")
    del names[-1], demands.values[-1]
    demands.cosites.pop(len(names), None)
    demands.lists = [entry for entry in demands.lists if entry[0] < len(names)]
