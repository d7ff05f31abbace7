"""What a reader is given: the file, the options, and the table and demands that those lead to."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._base.atomic import FilePath
from .._base.errors import InputError
from .._base.limits import MAX_SEPARATION
from .._problem.builder import GraphBuilder
from .._problem.instance import Instance
from .._problem.notation import Notation
from .._problem.rules_builder import RulesBuilder
from .._problem.units import unit_named
from .demands import Demands, read_demands
from .sheets import Tables, choose_demand_sheet, choose_sheets, sheet_named
from .tables.delimited import text_table
from .tables.names import labels_for
from .tables.place import Place
from .tables.rows import Table
from .tables.source import Source, name_of
from .tables.workbook import is_workbook, workbook_tables

_START_LENGTH = 4096
_LONGEST_PREAMBLE = 1 << 20
_LEADING_COMMENTS = re.compile(
    r'(?:\s*+(?:%\{.*?%\}|/\*.*?\*/|""".*?"""|(?:[#%]|//|```)[^\r\n]*+))*+', re.DOTALL
)


class PairRule(NamedTuple):
    """A rule of an edge list, which waits until the cells and their demands are known."""

    u: int
    v: int
    line: int
    add: Callable[[RulesBuilder, int, int, Any], None]
    value: Any


@dataclass
class Given:
    """The arguments of `bmcp.read`, and the steps that every reader takes with them."""

    path: FilePath
    demands_path: FilePath | None = None  # or the name of a sheet
    default_cosite: Any = None
    charset: str | None = None
    reuse: Any = None
    sheet: str | None = None
    unit: str | None = None
    wants_costs: bool = False  # whether the bare numbers of a table are costs

    def __post_init__(self) -> None:
        self.name = name_of(self.path)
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
        return self._tables.main

    @cached_property
    def demands(self) -> Demands | None:
        """Those of another file or sheet."""
        table = self._tables.of_demands if is_workbook(self.source) else self._demand_file()
        return read_demands(table.place, table.rows()) if table else None

    @cached_property
    def _tables(self) -> Tables:
        if not is_workbook(self.source):
            return Tables(text_table(self.source), None)
        sheets = workbook_tables(self.source)
        of_demands = sheet_named(sheets, self.demands_path) or self._demand_file()
        return choose_sheets(self.place, sheets, self.sheet, of_demands)

    def _demand_file(self) -> Table | None:
        if self.demands_path is None:
            return None
        source = self.open(self.demands_path)
        if not is_workbook(source):
            return text_table(source)
        return choose_demand_sheet(source.place, workbook_tables(source))

    def instance(
        self,
        place: Place,
        builder: GraphBuilder,
        names: list[str] | None,
        lines: Sequence[int],
        own: Demands | None = None,
        pair_rules: Sequence[PairRule] = (),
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
        for u, v, line, add, value in pair_rules:
            with place.blame(line):
                add(rules, u, v, value)
        instance = self.assemble(labels, builder, wanted, rules)
        for table, order in zip(tables, orders, strict=True):
            if table.sites:
                instance = replace(instance, _sites=table.sites.of_cells(np.array(order, np.int64)))
        return instance

    def assemble(
        self,
        labels: tuple[Hashable, ...],
        builder: GraphBuilder,
        wanted: list[int],
        rules: RulesBuilder,
    ) -> Instance:
        graph = builder.build(labels, wanted, self.cosite)
        costs = builder.costs.build(labels, graph)
        return Instance(labels, graph, rules.build(), _unit=self.unit, _costs=costs)

    def refuse_demands(self, what: str) -> None:
        if self.demands_path is not None:
            raise InputError(f"{self.name}: {what} takes no --demands")

    def refuse_unit(self, what: str) -> None:
        if self.unit is not None:
            raise InputError(f"{self.name}: {what} has whole channels; drop --unit")
