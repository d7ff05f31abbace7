"""A scenario: cells on sites, with their handovers, separations and interference.

A cell's first channel is its BCCH, and the others are TCHs. Where a handover asks more of the one
than of the others, a cell with several channels becomes two: NAME/bcch and NAME/tch.
"""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import combinations, combinations_with_replacement, product
from typing import NamedTuple

import numpy as np

from ..._base.errors import shorten
from ..._base.limits import MAX_CHANNELS, MAX_COLOR, MAX_SEPARATION
from ..._base.notices import listed
from ..._problem.channels import ChannelSet
from ..._problem.instance import Instance
from ..._problem.notation import Basis
from ..._problem.rules_builder import RulesBuilder
from ..._problem.sites import Sites, check_point
from ..given import Given
from ..tables.names import labels_for
from ..tables.place import Place
from .syntax import Block, Statement, is_of_type, sections

BCCH, TCH = "/bcch", "/tch"

_SECTIONS = ("FORMAT", "GENERAL_INFORMATION", "CELLS", "CELL_RELATIONS")
_DESCRIPTIONS = ("SCENARIO_ID", "ANNOTATION", "NETWORK_TYPE", "SITE_LOCATIONS", "DEMAND_MODEL")
_NO_COST = Decimal(0)


class _Fields:
    """The statements of a block, by their first word. Those that nobody asks for are unused."""

    def __init__(self, place: Place, line: int, statements: list[Statement]) -> None:
        self._place, self._line = place, line
        self.unused = {words[0]: (own_line, words[1:]) for own_line, words in statements}
        if len(self.unused) < len(statements):
            raise place.error(line, "this block has one of its fields twice")

    def _take(self, name: str, counts: range) -> Statement:
        line, words = self.unused.pop(name, (self._line, []))
        if len(words) not in counts:
            raise self._place.error(line, f"{name} has {len(words)} values, or is missing")
        return line, words

    def wholes(self, name: str, counts: range, limit: int = MAX_SEPARATION) -> list[int]:
        line, words = self._take(name, counts)
        return [self._place.whole(line, word, name, limit) for word in words]

    def costs(self, name: str, most: int) -> list[Decimal]:
        line, words = self._take(name, range(most + 1))
        return [self._place.cost(line, word, name) for word in words]

    def channels(self, name: str) -> ChannelSet:
        own = self.wholes(name, range(MAX_CHANNELS), MAX_COLOR)
        return ChannelSet.of_runs((channel, channel, 1) for channel in own)

    def point(self) -> tuple[float, float] | None:
        line, words = self._take("LOC", range(0, 3, 2))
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
    vertices: list[int] = field(default_factory=list)  # one, or that of the BCCH and of the TCHs


class _Relation(NamedTuple):
    is_handover: bool
    stated: list[int]  # its field S, if it has one
    separation: int  # what it requires, apart from a handover
    co: Decimal
    adjacent: Decimal


_NO_RELATION = _Relation(False, [], 0, _NO_COST, _NO_COST)


def recognise(given: Given) -> bool:
    return is_of_type(given.start_after_comments, "SCENARIO")


def read(given: Given) -> Instance:
    given.refuse_demands("a COST 259 scenario")
    given.refuse_unit("a COST 259 scenario")
    return _Scenario(given).instance()


class _Scenario:
    def __init__(self, given: Given) -> None:
        self._given, self._place = given, given.place.with_notation(".", Basis.FORMAT)
        self._sections = sections(given.source, _SECTIONS)
        general = self._sections["GENERAL_INFORMATION"]
        self._general = _Fields(self._place, general.line, general.statements)
        self._unused: dict[str, int] = {}  # the line on which each such field first stands
        self._separations: dict[tuple[int, int], int] = {}
        self._builder = self._place.graph_builder()

    def instance(self) -> Instance:
        general, relations = self._general, self._sections["CELL_RELATIONS"].blocks
        line, model = general.unused.get("DEMAND_MODEL", (0, ["ABSOLUTE"]))
        if model != ["ABSOLUTE"]:
            raise self._place.error(line, "only the DEMAND_MODEL ABSOLUTE is read")
        handover = general.wholes("HANDOVER_SEPARATION", range(0, 5, 4)) or [0] * 4
        has_handovers = any(words[0] == "H" for block in relations for _, words in block.statements)
        cells = self._read_cells()
        names, demands = _number(cells, is_split=has_handovers and len(set(handover)) > 1)
        labels = labels_for(names)
        rules = self._rules(cells, RulesBuilder(labels, demands))
        self._separate_sites(cells)
        self._read_relations(relations, {cell.name: cell for cell in cells}, handover)
        self._note_unused(general, _DESCRIPTIONS)
        if self._unused:
            self._place.warn(min(self._unused.values()), f"not used: {listed(self._unused)}")
        for (u, v), separation in self._separations.items():
            self._builder.add(u, v, separation)
        instance = self._given.assemble(labels, self._builder, demands, rules)
        points = [cell.point for cell in cells for _ in cell.vertices]
        return replace(instance, _sites=Sites(np.array(points), False) if all(points) else None)

    def _note_unused(self, fields: _Fields, harmless: tuple[str, ...] = ()) -> None:
        for name, (line, _) in fields.unused.items():
            if name not in harmless:
                self._unused.setdefault(name, line)

    def _require(self, u: int, v: int, separation: int) -> None:
        """Where rules meet, the largest counts."""
        pair = min(u, v), max(u, v)
        self._separations[pair] = max(separation, self._separations.get(pair, 0))

    def _read_cells(self) -> list[_Cell]:
        place, cells = self._place, {}
        for block in self._sections["CELLS"].blocks:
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
        low, high = sorted(self._general.wholes("SPECTRUM", range(2, 3), MAX_COLOR))
        everyone = [v for cell in cells for v in cell.vertices]
        rules.allow(everyone, ChannelSet(((low, high),)))
        rules.block(everyone, self._general.channels("GLOBALLY_BLOCKED_CHANNELS"))
        for cell in cells:
            rules.block(cell.vertices, cell.blocked)
        return rules

    def _separate_sites(self, cells: list[_Cell]) -> None:
        (within_cell,) = self._general.wholes("DEFAULT_CO_CELL_SEPARATION", range(1, 2))
        (within_site,) = self._general.wholes("CO_SITE_SEPARATION", range(1, 2))
        sites: dict[str, list[_Cell]] = {}
        for cell in cells:
            sites.setdefault(cell.site, []).append(cell)
            for u, v in combinations_with_replacement(cell.vertices, 2):
                self._require(u, v, max(1, *cell.cosite or [within_cell]))
        for one, other in (pair for own in sites.values() for pair in combinations(own, 2)):
            for u, v in product(one.vertices, other.vertices):
                self._require(u, v, within_site)

    def _read_relations(
        self, blocks: list[Block], cells: dict[str, _Cell], handover: list[int]
    ) -> None:
        least = max(self._general.costs("MINIMAL_SIGNIFICANT_INTERFERENCE", 1), default=_NO_COST)
        most = self._general.costs("MAXIMAL_TOLERABLE_INTERFERENCE", 1)
        stated: list[tuple[int, int, int, int]] = []  # line, u, v, separation
        known: dict[tuple[tuple[str, ...], ...], _Relation] = {}  # many relations are alike
        for block in blocks:
            one, other = self._ends(block, cells)
            body = tuple([tuple(words) for _, words in block.statements])
            if body not in known:
                known[body] = self._relation(block, least, most)
            relation = known[body]
            if relation != _NO_RELATION:
                stated += self._apply(relation, one, other, handover, block.line)
        self._warn_of_overruled(stated)

    def _relation(self, block: Block, least: Decimal, most: list[Decimal]) -> _Relation:
        fields = _Fields(self._place, block.line, block.statements)
        is_handover, own = any(fields.costs("H", 1)), fields.wholes("S", range(2))
        costs = (cost if cost >= least else _NO_COST for cost in fields.costs("DA", 2))
        co, adjacent = [*costs, _NO_COST, _NO_COST][:2]
        self._note_unused(fields)
        # What is not tolerable is forbidden, in each direction by itself.
        forbidden = 0 if not most else 2 if adjacent > most[0] else int(co > most[0])
        return _Relation(is_handover, own, max([forbidden, *own]), co, adjacent)

    def _apply(
        self, relation: _Relation, one: _Cell, other: _Cell, handover: list[int], line: int
    ) -> list[tuple[int, int, int, int]]:
        """Return the separations that it states itself, as (line, u, v, separation)."""
        stated = []
        for (i, u), (j, v) in product(enumerate(one.vertices), enumerate(other.vertices)):
            separation = max(relation.separation, relation.is_handover * handover[2 * i + j])
            if separation or relation.stated:
                self._require(u, v, separation)
                stated += [(line, u, v, own) for own in relation.stated]
            self._builder.costs.add_co_and_adjacent(u, v, relation.co, relation.adjacent, line)
        return stated

    def _ends(self, block: Block, cells: dict[str, _Cell]) -> tuple[_Cell, _Cell]:
        if len(set(block.words)) != 2 or len(block.words) != 2 or block.blocks:
            raise self._place.error(block.line, "expected two different cells before the brace")
        for name in block.words:
            if name not in cells:
                raise self._place.error(block.line, f"unknown cell {shorten(name)}")
        return cells[block.words[0]], cells[block.words[1]]

    def _warn_of_overruled(self, stated: list[tuple[int, int, int, int]]) -> None:
        """The format lets a relation lower a separation, but the published results do not."""
        highest: dict[tuple[int, int], tuple[int, int]] = {}
        for line, u, v, separation in stated:
            pair = min(u, v), max(u, v)
            highest[pair] = max((separation, line), highest.get(pair, (0, 0)))
        lines = [line for pair, (own, line) in highest.items() if own < self._separations[pair]]
        if lines:
            cause = "S is below a co-site or handover separation, and the larger one is kept"
            self._place.warn(min(lines), f"{cause} ({len(lines):,} in all)")


def _number(cells: list[_Cell], is_split: bool) -> tuple[list[str], list[int]]:
    """Give the cells their vertices, and return the name and the demand of each."""
    names: list[str] = []
    demands: list[int] = []
    for cell in cells:
        parts = [("", cell.demand)]
        if is_split:
            parts = [(BCCH, min(cell.demand, 1)), (TCH, cell.demand - 1)][: 1 + (cell.demand > 1)]
        for suffix, demand in parts:
            cell.vertices.append(len(names))
            names.append(cell.name + suffix)
            demands.append(demand)
    return names, demands
