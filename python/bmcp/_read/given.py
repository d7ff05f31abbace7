"""What a reader is given: the file, the options, and the table and demands that those lead to."""

import os
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

from .._base.atomic import FilePath
from .._base.errors import InputError, shorten
from .._base.notices import listed
from .._problem.builder import GraphBuilder
from .._problem.instance import Instance
from .._problem.rules_builder import RulesBuilder
from .demands import Demands, is_demand_heading, read_demands
from .tables.headings import DEMAND, FROM, LATITUDE, NAME, TO, X
from .tables.names import labels_for
from .tables.rows import Table, has_number, text_table
from .tables.source import Place, Source
from .tables.workbook import is_workbook, workbook_tables


class Given:
    def __init__(
        self,
        path: FilePath,
        demands: FilePath | None,
        cosite: int,
        charset: str | None,
        reuse: Any,
        sheet: str | None,
    ) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"expected the path of a file, not {type(path).__name__}")
        self.path, self.cosite, self.charset, self.reuse = path, cosite, charset, reuse
        self.demands_path, self.sheet = demands, sheet

    @cached_property
    def source(self) -> Source:
        return Source(self.path, self.charset)

    @property
    def place(self) -> Place:
        return self.source.place

    @cached_property
    def start(self) -> str:
        """The first few thousand characters; empty for a workbook."""
        return "" if is_workbook(self.source) else self.source.head()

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
        source = Source(self.demands_path, self.charset)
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
    ) -> Instance:
        """Joins separations to demands. `lines` has a line for each cell, and `own` the demands
        that stand in the same table."""
        if self.demands and own:
            place.warn(0, f"its own demands are replaced by those of {self.demands.place.name}")
        demands = self.demands or own
        if demands is None:
            place.warn(0, "no demands are given (--demands); every cell needs 1 channel")
            demands = Demands(place, [1] * len(lines), list(lines))
        order = demands.order_for(place, names, lines)
        names = names or (demands.names and [demands.names[position] for position in order])
        labels = labels_for(names) if names else tuple(range(1, len(lines) + 1))
        return self.assemble(labels, builder, *demands.apply(order, labels, builder))

    def assemble(
        self,
        labels: tuple[Hashable, ...],
        builder: GraphBuilder,
        wanted: list[int],
        rules: RulesBuilder,
    ) -> Instance:
        return Instance(labels, builder.build(labels, wanted, self.cosite), rules.build())

    def refuse_demands(self, what: str) -> None:
        if self.demands_path is not None:
            raise InputError(f"{os.fspath(self.path)}: {what} takes no --demands")


def _sheet_named(sheets: list[Table], name: object) -> Table | None:
    found = (sheet for sheet in sheets if sheet.title.lower() == str(name).lower())
    return None if name is None else next(found, None)


def _holds_data(table: Table) -> bool:
    return any(
        has_number(cells)
        or (is_demand_heading(cells) and len(table.head) > 1)
        or (FROM.is_in(cells) and TO.is_in(cells))
        for _, cells in table.head
    )


def _holds_demands(table: Table) -> bool:
    """A matrix with a column of demands is mostly numbers; a demand table has few such columns."""
    head = [cells for _, cells in table.head]
    if DEMAND.matches(table.title.strip()):
        return True
    headings = [cells for cells in head if is_demand_heading(cells)]
    if not headings or any(role.is_in(cells) for cells in head for role in (FROM, X, LATITUDE)):
        return False
    names_below = {cells[0] for cells in head if cells is not headings[0]} - {""}
    is_narrow = all(len([cell for cell in cells if cell]) <= 3 for cells in head)
    return is_narrow or (NAME.is_in(headings[0]) and names_below.isdisjoint(headings[0]))


def _warn_of_others(sheets: list[Table], used: Sequence[Table | None], reason: str) -> None:
    for sheet in sheets:
        if sheet.head and not any(sheet is other for other in used):
            sheet.place.warn(0, f"{'hidden, and ' * sheet.is_hidden}not used; {reason}")
