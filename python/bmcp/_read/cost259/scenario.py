"""A scenario: cells on sites, with their handovers, separations and interference.

Its cells are split (model.py) only where a handover asks more of a BCCH than of a TCH.
"""

import re
from collections.abc import Container
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from ..._base.errors import shorten
from ..._base.limits import MAX_CHANNELS, MAX_COLOR, MAX_SEPARATION
from ..._base.machine import without_garbage_collection
from ..._base.notices import listed
from ..._problem.channels import ChannelSet
from ..._problem.graph import Bools, Ints
from ..._problem.instance import Instance
from ..._problem.notation import Basis
from ..._problem.rules_builder import RulesBuilder
from ..._problem.sites import Sites, check_point
from ..given import Given
from ..tables.names import labels_for
from ..tables.place import Place
from .model import CellNetwork
from .syntax import Block, Statement, entries, is_of_type, sections

_SECTIONS = ("FORMAT", "GENERAL_INFORMATION", "CELLS", "CELL_RELATIONS")
_DESCRIPTIONS = ("SCENARIO_ID", "ANNOTATION", "NETWORK_TYPE", "SITE_LOCATIONS", "DEMAND_MODEL")
_NO_COST, _ENDLESS = Decimal(0), Decimal("Infinity")
_UNSTATED = -1  # in place of a field S
# Nearly every relation has the usual form. Reading it field by field would take three times as
# long. Its costs have so few digits that they are within every limit, and need no check.
_COST = r"\s+([0-9]{1,3}(?:\.[0-9]{1,20})?(?:e-0[1-9])?)"
_USUAL_RELATION = re.compile(rf"\s*(H\s+1;)?\s*DA{_COST}(?:{_COST})?;\s*")


class _Fields:
    """The statements of a block, by their first word. Those that nobody asks for are unused."""

    def __init__(self, place: Place, line: int, statements: list[Statement]) -> None:
        self._place, self._line = place, line
        self.unused = {words[0]: (own_line, words[1:]) for own_line, words in statements}
        if len(self.unused) < len(statements):
            raise place.error(line, "this block has one of its fields twice")

    def _take(self, name: str, counts: Container[int]) -> Statement:
        line, words = self.unused.pop(name, (self._line, []))
        if len(words) not in counts:
            cause = f"cannot have {len(words)} values" if words else "is missing, or has no value"
            raise self._place.error(line, f"{name} {cause}")
        return line, words

    def wholes(self, name: str, counts: Container[int], limit: int = MAX_SEPARATION) -> list[int]:
        line, words = self._take(name, counts)
        return [self._place.whole(line, word, name, limit) for word in words]

    def costs(self, name: str, most: int) -> list[Decimal]:
        line, words = self._take(name, range(most + 1))
        return [self._place.cost(line, word, name) for word in words]

    def channels(self, name: str) -> ChannelSet:
        own = self.wholes(name, range(MAX_CHANNELS), MAX_COLOR)
        return ChannelSet.of_runs((channel, channel, 1) for channel in own)

    def point(self) -> tuple[float, float] | None:
        line, words = self._take("LOC", (0, 2))
        with self._place.blame(line):
            values = [self._place.notation.coordinate(word, "LOC") for word in words]
            return check_point(values[0], values[1], False) if values else None


@dataclass
class _Cell:
    name: str
    site: str
    demand: int
    blocked: ChannelSet
    point: tuple[float, float] | None
    cosite: list[int]  # its field CCS, if it has one


@dataclass
class _Relations:
    """Each field has an entry for each relation."""

    rows: Ints  # (cell, cell, line, the relation's own number)
    is_handover: Bools
    stated: Ints  # the field S
    co: list[Decimal]  # what equal channels cost
    adjacent: list[Decimal]


def recognise(given: Given) -> bool:
    return is_of_type(given.start_after_comments, "SCENARIO")


def read(given: Given) -> Instance:
    given.refuse_demands("a COST 259 scenario")
    given.refuse_unit("a COST 259 scenario")
    with without_garbage_collection():
        return _Scenario(given).instance()


class _Scenario:
    def __init__(self, given: Given) -> None:
        self._given, self._place = given, given.place.with_notation(".", Basis.FORMAT)
        self._sections = sections(given.source, _SECTIONS)
        general = self._sections["GENERAL_INFORMATION"]
        for block in general.blocks:
            raise self._place.error(block.line, "GENERAL_INFORMATION cannot hold a block")
        self._general = _Fields(self._place, general.line, general.statements)
        self._unused: dict[str, int] = {}  # the line on which each such field first stands
        self._builder = self._place.graph_builder()

    def instance(self) -> Instance:
        general, blocks = self._general, entries(self._place, self._sections["CELL_RELATIONS"])
        line, model = general.unused.get("DEMAND_MODEL", (0, ["ABSOLUTE"]))
        if model != ["ABSOLUTE"]:
            raise self._place.error(line, "only the DEMAND_MODEL ABSOLUTE is read")
        handover = general.wholes("HANDOVER_SEPARATION", (0, 4)) or [0] * 4
        cells = self._read_cells()
        names = [cell.name for cell in cells]
        relations = self._read_relations(blocks, {name: at for at, name in enumerate(names)})
        is_split = bool(relations.is_handover.any()) and len(set(handover)) > 1
        self._network = network = CellNetwork(names, [cell.demand for cell in cells], is_split)
        labels, demands = labels_for(network.names), network.demands
        rules = self._rules(cells, RulesBuilder(labels, demands))
        self._separate_sites(cells)
        self._apply(relations, handover)
        self._note_unused(general, _DESCRIPTIONS)
        if self._unused:
            self._place.warn(min(self._unused.values()), f"not used: {listed(self._unused)}")
        u, v, separations = network.separations.T
        self._builder.add_rows(u, v, separations, 0)
        instance = self._given.assemble(labels, self._builder, demands, rules)
        points = [
            cell.point for cell, own in zip(cells, network.vertices, strict=True) for _ in own
        ]
        return replace(instance, _sites=Sites(np.array(points), False) if all(points) else None)

    def _note_unused(self, fields: _Fields, harmless: tuple[str, ...] = ()) -> None:
        for name, (line, _) in fields.unused.items():
            if name not in harmless:
                self._unused.setdefault(name, line)

    def _read_cells(self) -> list[_Cell]:
        place, cells = self._place, {}
        for block in entries(place, self._sections["CELLS"]):
            first = [words for _, words in block.statements[:3]]
            if len(block.words) != 1 or len(first) < 3 or len(first[2]) != 1 or block.blocks:
                raise place.error(block.line, "expected 'CELL { site; sector; demand; ... }'")
            if (name := block.words[0]) in cells:
                raise place.error(block.line, f"the cell {shorten(name)} is listed twice")
            demand = place.whole(block.statements[2][0], first[2][0], "demand", MAX_CHANNELS)
            fields = _Fields(place, block.line, block.statements[3:])
            site = " ".join(first[0])
            cosite = fields.wholes("CCS", range(2))
            cells[name] = _Cell(name, site, demand, fields.channels("LBC"), fields.point(), cosite)
            self._note_unused(fields)
        if not cells:
            raise place.error(0, "the scenario has no cells")
        return list(cells.values())

    def _rules(self, cells: list[_Cell], rules: RulesBuilder) -> RulesBuilder:
        low, high = sorted(self._general.wholes("SPECTRUM", (2,), MAX_COLOR))
        everyone = range(len(self._network.names))
        rules.allow(everyone, ChannelSet(((low, high),)))
        rules.block(everyone, self._general.channels("GLOBALLY_BLOCKED_CHANNELS"))
        for cell, vertices in zip(cells, self._network.vertices, strict=True):
            rules.block(vertices, cell.blocked)
        return rules

    def _separate_sites(self, cells: list[_Cell]) -> None:
        (within_cell,) = self._general.wholes("DEFAULT_CO_CELL_SEPARATION", (1,))
        (within_site,) = self._general.wholes("CO_SITE_SEPARATION", (1,))
        within_cells = np.array([max(cell.cosite or [within_cell]) for cell in cells])
        self._network.separate_sites([cell.site for cell in cells], within_cells, within_site)

    def _read_relations(self, blocks: list[Block], cells: dict[str, int]) -> _Relations:
        least = max(self._general.costs("MINIMAL_SIGNIFICANT_INTERFERENCE", 1), default=_NO_COST)
        integers: list[int] = []
        co_costs, adjacent_costs = [], []
        for number, block in enumerate(blocks):
            one, other = self._ends(block, cells)
            is_handover, stated, co, adjacent = self._relation(block)
            integers += one, other, block.line, number, is_handover, stated
            co_costs.append(co if co >= least else _NO_COST)
            adjacent_costs.append(adjacent if adjacent >= least else _NO_COST)
        table = np.array(integers, dtype=np.int64).reshape(-1, 6)
        return _Relations(table[:, :4], table[:, 4] > 0, table[:, 5], co_costs, adjacent_costs)

    def _ends(self, block: Block, cells: dict[str, int]) -> tuple[int, int]:
        words = block.words
        if len(words) != 2 or words[0] == words[1] or block.blocks:
            raise self._place.error(block.line, "expected two different cells before the brace")
        try:
            return cells[words[0]], cells[words[1]]
        except KeyError as error:
            raise self._place.error(block.line, f"unknown cell {shorten(error.args[0])}") from None

    def _relation(self, block: Block) -> tuple[bool, int, Decimal, Decimal]:
        """Return whether it is a handover, its field S, and its two costs."""
        if block.texts and (usual := _USUAL_RELATION.fullmatch(block.texts[0][1])):
            field_h, co, adjacent = usual.groups()
            return field_h is not None, _UNSTATED, Decimal(co), Decimal(adjacent or 0)
        fields = _Fields(self._place, block.line, block.statements)
        is_handover = any(fields.costs("H", 1))
        stated = max(fields.wholes("S", range(2)), default=_UNSTATED)
        costs = [*fields.costs("DA", 2), _NO_COST, _NO_COST]
        self._note_unused(fields)
        return is_handover, stated, costs[0], costs[1]

    def _apply(self, relations: _Relations, handover: list[int]) -> None:
        network, rows, stated = self._network, relations.rows, relations.stated
        separations = np.maximum(stated, self._against_intolerable(relations))
        one, other, is_apart = rows[:, 0], rows[:, 1], separations > 0
        network.separate(one[is_apart], other[is_apart], separations[is_apart])
        network.hand_over(one[relations.is_handover], other[relations.is_handover], handover)
        network.charge(self._builder.costs, rows, relations.co, relations.adjacent)
        self._warn_of_overruled(rows[stated != _UNSTATED], stated[stated != _UNSTATED])

    def _against_intolerable(self, relations: _Relations) -> Ints:
        """Return the separations that forbid what is not tolerable, in each direction by itself."""
        most = max(self._general.costs("MAXIMAL_TOLERABLE_INTERFERENCE", 1), default=_ENDLESS)
        pairs = zip(relations.co, relations.adjacent, strict=True)
        return np.array([2 if adjacent > most else co > most for co, adjacent in pairs], np.int64)

    def _warn_of_overruled(self, rows: Ints, stated: Ints) -> None:
        """The format lets a relation lower a separation, but the published results do not."""
        if not len(rows):
            return
        required = {(u, v): own for u, v, own in self._network.separations.tolist()}
        highest: dict[tuple[int, int], tuple[int, int]] = {}
        pairs = np.column_stack(self._network.vertex_pairs(rows[:, 0], rows[:, 1]))
        for relation, u, v in pairs.tolist():
            pair, own = (min(u, v), max(u, v)), (int(stated[relation]), int(rows[relation, 2]))
            highest[pair] = max(own, highest.get(pair, (0, 0)))
        if lines := [line for pair, (own, line) in highest.items() if own < required.get(pair, 0)]:
            cause = "S is below a co-site or handover separation, and the larger one is kept"
            self._place.warn(min(lines), f"{cause} ({len(lines):,} in all)")
