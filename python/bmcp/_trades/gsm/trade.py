"""Turns a GSM network's tables into the model of COST 259. Every cell is split, so that a BCCH
stays a BCCH."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from ..._base.errors import InputError
from ..._base.limits import MAX_SEPARATION, OBJECTIVES
from ..._base.notices import warn
from ..._problem.channel_lists import as_channels
from ..._problem.channels import ChannelSet
from ..._problem.costs import plain_digits
from ..._problem.costs_builder import as_cost
from ..._problem.instance import Instance
from ..._problem.notation import Notation
from ..._problem.objectives import BY_NAME
from ..._problem.objectives.loads import Loads
from ..._problem.placed import Nouns
from ..._problem.rules.differences import Differences
from ..._problem.rules_builder import RulesBuilder
from ..._read.cost259.model import CellNetwork
from ..._read.records import RecordReader
from ..._read.tables.headings import BLOCKED
from ..._result.maps import map_of
from ..._result.objectives import VIEWS
from ..._result.outcome import Outcome
from ..._result.presentation import Map, PlanTable
from ..cellular import CELL, NEIGHBOUR, SITE, cell_pairs, cell_roster, site_names
from ..costed import CostedTrade
from ..job import Common, carry_out
from ..result import TradeResult
from ..roster import COORDINATES, LOCKED, carried_columns, complete, locks, sites_in
from ..trade import Plan, Trade, counted, on_air, require_among
from . import cells as columns
from .cells import Channels, across_the_seam, channel_list, channels_in, demands_in, interference_in


def gsm(
    cells: Any,
    *,
    interference: Any,
    neighbours: Any = None,
    allowed: Any = None,
    bcch: Any = None,
    tch: Any = None,
    co_cell: Any = None,
    co_site: Any = None,
    handover: Any = None,
    objective: str | None = None,
    tolerate: Any = None,
    max_moves: int | None = None,
    **common: Unpack[Common],
) -> TradeResult:
    """Plan a GSM network, as `bmcp gsm` does. Tables are paths or DataFrames.

    The options are its flags. Every trade also takes audit, time_limit, threads, seed, columns,
    charset, output and network.
    """

    def new_trade(reader: RecordReader, is_audit: bool) -> Trade:
        trade = Gsm(reader, is_audit)
        trade.read_cells(cells, co_cell, co_site)
        trade.read_handovers(neighbours, handover)
        trade.build(interference, _bands(allowed, bcch, tch))
        trade.choose_question(objective, tolerate)
        trade.limit_moves(max_moves)
        return trade

    return carry_out(new_trade, (columns.CELLS, columns.INTERFERENCE, columns.HANDOVERS), common)


def _bands(allowed: Any, bcch: Any, tch: Any) -> list[ChannelSet]:
    """Return the channels for a BCCH and for a TCH. Lists that are both given narrow each other."""
    bands = []
    for flag, own in (("--bcch", bcch), ("--tch", tch)):
        named = (("--allowed", allowed), (flag, own))
        lists = [as_channels(given, name) for name, given in named if given is not None]
        if not lists:
            raise InputError("give the channels with --allowed, or with both --bcch and --tch")
        if max(own.highest for own in lists) > columns.HIGHEST_CHANNEL:
            raise InputError(f"the channels of GSM end at {columns.HIGHEST_CHANNEL}")
        bands.append(lists[0] & lists[-1])
    return bands


class Gsm(CostedTrade):
    title, nouns = "GSM frequencies", Nouns()

    # From the tables to the instance.

    def read_cells(self, cells: Any, co_cell: Any, co_site: Any) -> None:
        self._cells = table = self.reader.read(cells, columns.CELLS)
        self._roster, self._sites = cell_roster(table), sites_in(table)
        self._today = channels_in(table)
        self._demands = demands_in(table, self._today)
        self._locked = locks(table, [any(own) for own in self._today], "channel")
        for row, (bcch, tchs) in enumerate(self._today):
            has_too_many = len(bcch) > self._demands[row] or len(tchs) > max(
                self._demands[row] - 1, 0
            )
            if has_too_many and self._locked[row] and not self.is_audit:
                raise table.error(row, "this row is locked, but has more channels than its trx")
        has_tchs = [bool(tchs) for _, tchs in self._today]
        self._network = CellNetwork(self._roster.names, self._demands, True, has_tchs)
        self._cell_of = np.repeat(np.arange(len(table)), self._network.sizes)  # by vertex
        sites = [site or row for row, site in enumerate(site_names(table))]
        self.notes.append(
            f"read {table.place.name}: {counted(len(table), 'cell')} on "
            f"{counted(len(set(sites)), 'site')}, "
            f"with {counted(sum(self._demands), 'TRX')}; {sum(map(any, self._today)):,} on air, "
            f"{sum(self._locked):,} locked"
        )
        if not all(table.texts(columns.TRX)):
            self.notes.append("default: a cell without trx keeps as many as it has today")
        within_cell, within_site = (
            Notation().argument(self.use_default(given, default, flag), f"--{flag}", MAX_SEPARATION)
            for given, default, flag in ((co_cell, 3, "co-cell"), (co_site, 2, "co-site"))
        )
        self._network.separate_sites(sites, np.full(len(table), within_cell), within_site)

    def read_handovers(self, neighbours: Any, handover: Any) -> None:
        if neighbours is None:
            if handover is not None:
                warn("--handover is not used, since there are no --neighbours")
            return
        table = self.reader.read(neighbours, columns.HANDOVERS)
        self.notes.append(f"read {table.place.name}: {counted(len(table), 'handover')}")
        given = self.use_default(handover, "2,1,2,1", "handover")
        numbers = (
            given if isinstance(given, list | tuple) else re.split(r"[\s,]+", str(given).strip())
        )
        if len(numbers) != 4:
            raise InputError("--handover takes four separations, such as 2,1,2,1")
        separations = [Notation().argument(own, "--handover", MAX_SEPARATION) for own in numbers]
        one, other = cell_pairs(table, self._roster, NEIGHBOUR)
        self._network.hand_over(one[one != other], other[one != other], separations)

    def build(self, interference: Any, bands: list[ChannelSet]) -> None:
        network, table = self._network, self.reader.read(interference, columns.INTERFERENCE)
        self.notes.append(f"read {table.place.name}: {counted(len(table), 'row')} of interference")
        labels, builder = tuple(network.names), table.place.graph_builder()
        one, other, separations = network.separations.T
        builder.add_rows(one, other, separations, 0)
        network.charge(builder.costs, *interference_in(table, self._roster))
        graph, today = builder.build(labels, network.demands), self._by_vertex(self._today)
        rules, cells = RulesBuilder(labels, network.demands), self._cells
        blocked = cells.values(BLOCKED, lambda text: channel_list(text, "blocked", cells))
        for cell, vertices in enumerate(network.vertices):
            for v, band in zip(vertices, bands, strict=False):
                usable = band & (blocked[cell] or ChannelSet()).gaps()
                self.restrict(rules, v, usable, today[v] if self._locked[cell] else [], labels[v])
        costs = builder.costs.build(labels, graph)
        used = [channel for channels in today for channel in channels]
        used += [end for band in bands for run in band.runs() for end in run[:2]]
        extent = max(used, default=0) - min(used, default=0)
        if len(seam := across_the_seam(network.separations, extent)):
            rules.add(Differences(seam))
        if costs and extent == columns.HIGHEST_CHANNEL:
            costs = replace(costs, differences=across_the_seam(costs.soft, extent))
        sites = complete(self._sites)
        self.instance = Instance(
            labels,
            graph,
            rules.build(),
            sites and sites.of_cells(self._cell_of),
            on_air(today),
            _costs=costs,
        )

    def choose_question(self, objective: Any, tolerate: Any) -> None:
        objective = self.use_default(objective, "interference", "objective")
        self.objective = require_among(objective, "objective", OBJECTIVES)
        self._aim = BY_NAME[self.objective]
        self.is_partial = self._aim.is_partial
        self.question = f"Keep every separation, and minimise the objective {self.objective}."
        if isinstance(tolerate, str):
            tolerate = Notation().cost(tolerate.strip(), "cost to tolerate")
        if not self._aim.uses_costs:
            tolerate = self.use_default(tolerate, 0, "tolerate")
        if tolerate is not None:
            self.tolerate = as_cost(tolerate, "the cost to tolerate")
            self.instance = self.instance._posed(True, self.tolerate)
            self.question += f" No two channels may cost more than {plain_digits(self.tolerate)}."

    def _by_vertex(self, by_cell: list[Channels]) -> Plan:
        sizes = self._network.sizes.tolist()
        cells = zip(by_cell, sizes, strict=True)
        return [sorted(channels) for parts, size in cells for channels in parts[:size]]

    # From a plan to the planner's words.

    def plan_in(self, path: str) -> Plan:
        table = self.reader.read(path, columns.CELLS)
        found = dict(zip(self._roster.order_in(table, CELL), channels_in(table), strict=True))
        return self._by_vertex([found.get(cell, ([], [])) for cell in range(len(self._roster))])

    def _by_cell(self, plan: Plan) -> list[Channels]:
        return [(plan[own[0]], plan[own[1]] if own[1:] else []) for own in self._network.vertices]

    def moved_rows(self, plan: Plan) -> Iterator[int]:
        return (int(self._cell_of[v]) for v in super().moved_rows(plan))

    def left_out(self, plan: Plan) -> list[str]:
        counts = (len(bcch) + len(tchs) for bcch, tchs in self._by_cell(plan))
        cells = zip(self._roster.names, self._demands, counts, strict=True)
        short = [f"{name} by {demand - count}" for name, demand, count in cells if count < demand]
        return [f"Short of channels: {', '.join(short)}."] if short and self.is_partial else []

    def _cell_loads(self, plan: Plan) -> Loads:
        return self.loads(plan).merged(self._cell_of)

    def measures(self, plan: Plan) -> dict[str, object]:
        loads = self._cell_loads(plan)
        figures: dict[str, object] = {
            "interference": loads.costs.amount(loads.total),
            "worst cell": loads.costs.amount(int(loads.by_cell.max())),
            "violations": sum(1 for _ in self.violations(plan)),
        }
        figures = self.with_moves(figures, plan, "moves")
        if "moves" in figures:
            pairs = zip(self._by_cell(self.today), self._by_cell(plan), strict=True)
            figures["moves of a BCCH"] = sum(old[0] not in ([], new[0]) for old, new in pairs)
        return figures

    def achieved(self, result: Outcome, plan: Plan) -> list[str]:
        value = result.value or 0
        said = VIEWS[self.objective].stated.format(plain_digits(value), s="s" * (value != 1))
        if self._aim.uses_costs and self._aim is not BY_NAME["interference"]:
            said += " on a BCCH, or on the TCHs of a cell"
        said += self.moves_clause(plan, "move")
        if result.status == "optimal":
            return [f"{said}.", "This is proven optimal."]
        bound = plain_digits(result.lower_bound)
        return [f"{said}.", f"This is not proven optimal; the lower bound is {bound}."]

    def table(self, plan: Plan) -> PlanTable:
        labels, by_cell = self._roster.labels, self._by_cell(plan)
        shown: dict[str, list[Any]] = {
            "cell": list(labels),
            "site": [site or None for site in self._cells.texts(SITE)],
            "bcch": [own[0] if own else None for own, _ in by_cell],
        }
        tchs = [
            _in_old_places(old[1], new[1]) for old, new in zip(self._today, by_cell, strict=True)
        ]
        for at in range(max(map(len, tchs))):
            shown[f"tch{at + 1}"] = [own[at] if at < len(own) else None for own in tchs]
        loads = self._cell_loads(plan).by_label(labels, self._cell_loads(self.today)).values()
        if any(self.today) and not self.is_audit:
            shown["was bcch"] = [own[0] if own else None for own, _ in self._today]
            shown["was tch"] = [" ".join(map(str, own)) or None for _, own in self._today]
            shown["interference before"] = [own.before for own in loads]
        shown["interference after"] = [own.after for own in loads]
        shown["worst neighbour"] = [own.worst_neighbour for own in loads]
        carried = carried_columns(self._cells, (BLOCKED, LOCKED, *COORDINATES))
        return PlanTable.of(shown, {"trx": self._demands, **carried})

    def map(self, plan: Plan) -> Map:
        loads = self._cell_loads(plan)
        bcchs = [str(own[0]) if own else "" for own, _ in self._by_cell(plan)]
        links = np.column_stack((self._cell_of[loads.costs.soft[:, :2]], loads.costs.soft[:, 3]))

        def words(cost: int) -> str:
            return f"interference {plain_digits(loads.costs.amount(cost))}"

        return map_of(bcchs, bcchs, self._sites, links, loads.pairs, words)


def _in_old_places(old: list[int], new: list[int]) -> list[int | None]:
    """Order the TCHs so that one which stays is in its old column, and its TRX is not retuned."""
    gained = iter([channel for channel in new if channel not in old])
    return [*(channel if channel in new else next(gained, None) for channel in old), *gained]
