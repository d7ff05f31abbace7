"""What a reader is given: the file, the options, and the table and demands that those lead to."""

import os
import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .._base.atomic import FilePath
from .._base.errors import InputError, shorten
from .._base.limits import MAX_SEPARATION
from .._base.notices import listed
from .._problem.builder import GraphBuilder
from .._problem.instance import Instance
from .._problem.notation import Notation
from .._problem.rules_builder import RulesBuilder
from .._problem.units import unit_named
from .demands import Demands, is_demand_heading, read_demands
from .tables.delimited import text_table
from .tables.headings import DEMAND, FROM, LATITUDE, NAME, NEIGHBOUR, TO, X
from .tables.names import labels_for
from .tables.place import Place
from .tables.rows import Table, has_number
from .tables.source import Source
from .tables.workbook import is_workbook, workbook_tables

Duplex = tuple[int, int, int, int]  # two vertices, their distance, and the line that gives it

_START_LENGTH = 4096
_LONGEST_PREAMBLE = 1 << 20
_LEADING_COMMENTS = re.compile(
    r'(?:\s*+(?:%\{.*?%\}|/\*.*?\*/|""".*?"""|(?:[#%]|//|```)[^\r\n]*+))*+', re.DOTALL
)


@dataclass
class Given:
    """The arguments of `bmcp.read`."""

    path: FilePath
    demands_path: FilePath | None = None
    default_cosite: Any = None
    charset: str | None = None
    reuse: Any = None
    sheet: str | None = None
    unit: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.path, str | os.PathLike):
            raise InputError(f"expected the path of a file, not {type(self.path).__name__}")
        if self.unit is not None:
            self.unit = unit_named(self.unit)

    @property
    def cosite(self) -> int:
        """The co-site separation of the cells that are given none."""
        if self.default_cosite is None:
            return 1
        notation = Notation(self.unit)
        return notation.argument(self.default_cosite, "co-site separation", MAX_SEPARATION)

    def open(self, path: FilePath) -> Source:
        return Source(path, self.charset, unit=self.unit)

    @cached_property
    def source(self) -> Source:
        return self.open(self.path)

    @property
    def place(self) -> Place:
        return self.source.place

    @cached_property
    def start(self) -> str:
        """The first few thousand characters; empty for a workbook."""
        return "" if is_workbook(self.source) else self.source.head(_START_LENGTH)

    @cached_property
    def start_after_comments(self) -> str:
        """Like `start`, but it begins below any comments at the top, however long they are."""
        if not self.start.lstrip().startswith(("#", "%", "/", '"""', "```")):
            return self.start
        preamble = self.source.head(_LONGEST_PREAMBLE)
        return _LEADING_COMMENTS.sub("", preamble, count=1)[:_START_LENGTH]

    @property
    def table(self) -> Table:
        return self._chosen_tables[0]

    @cached_property
    def demands(self) -> Demands | None:
        """Those of another file or sheet."""
        table = self._chosen_tables[1] if is_workbook(self.source) else self._demand_file()
        return read_demands(table.place, table.rows()) if table else None

    @cached_property
    def _chosen_tables(self) -> tuple[Table, Table | None]:
        """The table of separations, and in a workbook that of the demands."""
        if not is_workbook(self.source):
            return text_table(self.source), None
        sheets = workbook_tables(self.source)
        main = _sheet_named(sheets, self.sheet)
        if self.sheet is not None and main is None:
            titles = listed(sheet.title for sheet in sheets)
            raise self.place.error(0, f"no sheet is named {shorten(self.sheet)}; it has {titles}")
        usable = [s for s in sheets if s is main or (not s.is_hidden and _holds_data(s))]
        demands = _sheet_named(sheets, self.demands_path) or self._demand_file()
        if demands is None and len(usable) > 1:
            demands = next(
                (s for s in reversed(usable) if s is not main and _holds_demands(s)), None
            )
        usable = [sheet for sheet in usable if sheet is not demands]
        if not usable:
            raise self.place.error(
                0, "no visible sheet is left that holds any numbers (see --sheet)"
            )
        main = main or next((sheet for sheet in usable if not _holds_demands(sheet)), usable[0])
        reason = f"the separations come from the sheet {main.title!r} (--sheet names another)"
        _warn_of_others(sheets, (main, demands), reason)
        return main, demands

    def _demand_file(self) -> Table | None:
        if self.demands_path is None:
            return None
        source = self.open(self.demands_path)
        if not is_workbook(source):
            return text_table(source)
        sheets = workbook_tables(source)
        usable = [sheet for sheet in sheets if not sheet.is_hidden and _holds_data(sheet)]
        if not usable:
            raise source.place.error(0, "no visible sheet holds any numbers")
        chosen = next(filter(_holds_demands, usable), usable[0])
        _warn_of_others(sheets, (chosen,), f"the demands come from the sheet {chosen.title!r}")
        return chosen

    def instance(
        self,
        place: Place,
        builder: GraphBuilder,
        names: list[str] | None,
        lines: Sequence[int],
        own: Demands | None = None,
        duplex: Sequence[Duplex] = (),
    ) -> Instance:
        """Join separations to demands. `lines` has a line for each cell, and `own` is what the
        same file says of the cells. Separate demands replace its demands, and add to its rules."""
        tables = [table for table in (own, self.demands) if table]
        if not tables:
            place.warn(0, "no demands are given (--demands); every cell needs 1 channel")
        elif len(tables) == 2 and all(table.has_values for table in tables):
            place.warn(0, f"its own demands are replaced by those of {tables[1].place.name}")
        wanted, orders = [1] * len(lines), []
        for table in tables:
            order = table.order_for(place, names, lines)
            orders.append(order)
            if table.names and not names:
                names = [table.names[position] for position in order]
            if table.has_values:
                wanted = [table.values[position] for position in order]
        labels = labels_for(names) if names else tuple(range(1, len(lines) + 1))
        rules = RulesBuilder(labels, wanted)
        for table, order in zip(tables, orders, strict=True):
            table.apply(order, builder, rules)
        for u, v, distance, line in duplex:
            with place.blame(line):
                rules.add_duplex(u, v, distance)
        return self.assemble(labels, builder, wanted, rules)

    def assemble(
        self,
        labels: tuple[Hashable, ...],
        builder: GraphBuilder,
        wanted: list[int],
        rules: RulesBuilder,
    ) -> Instance:
        graph = builder.build(labels, wanted, self.cosite)
        return Instance(labels, graph, rules.build(), _unit=self.unit)

    def refuse_demands(self, what: str) -> None:
        if self.demands_path is not None:
            raise InputError(f"{os.fspath(self.path)}: {what} takes no --demands")

    def refuse_unit(self, what: str) -> None:
        if self.unit is not None:
            raise InputError(f"{os.fspath(self.path)}: {what} has whole channels; drop --unit")


def _sheet_named(sheets: list[Table], name: object) -> Table | None:
    found = (sheet for sheet in sheets if sheet.title.lower() == str(name).lower())
    return None if name is None else next(found, None)


def _holds_data(table: Table) -> bool:
    return any(
        has_number(cells)
        or (is_demand_heading(cells) and len(table.head) > 1)
        or (FROM.is_in(cells) and TO.is_in(cells))
        or (NEIGHBOUR.is_in(cells) and NAME.is_in(cells))
        for _, cells in table.head
    )


def _holds_demands(table: Table) -> bool:
    """A matrix with a column of demands is mostly numbers; a demand table has few such columns."""
    head = [cells for _, cells in table.head]
    if DEMAND.matches(table.title.strip()):
        return True
    headings = [cells for cells in head if is_demand_heading(cells)]
    other_roles = (FROM, X, LATITUDE, NEIGHBOUR)
    if not headings or any(role.is_in(cells) for cells in head for role in other_roles):
        return False
    names_below = {cells[0] for cells in head if cells is not headings[0]} - {""}
    is_narrow = all(len([cell for cell in cells if cell]) <= 3 for cells in head)
    return is_narrow or (NAME.is_in(headings[0]) and names_below.isdisjoint(headings[0]))


def _warn_of_others(sheets: list[Table], used: Sequence[Table | None], reason: str) -> None:
    for sheet in sheets:
        if sheet.head and not any(sheet is other for other in used):
            sheet.place.warn(0, f"{'hidden, and ' * sheet.is_hidden}not used; {reason}")
