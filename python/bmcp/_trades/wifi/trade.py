"""Turns a survey into costs. Each of ours is a cell, and its channel is the centre of its block."""

from collections.abc import Iterator
from typing import Any, Unpack

import numpy as np

from ..._base.errors import InputError
from ..._base.notices import listed, warn
from ..._problem.channel_lists import as_channels
from ..._problem.channels import ChannelSet
from ..._problem.costs import Amount
from ..._problem.graph import Graph
from ..._problem.instance import Instance
from ..._problem.notation import Notation
from ..._problem.placed import Nouns
from ..._problem.rules_builder import RulesBuilder
from ..._read.records import RecordReader
from ..._read.tables.headings import FLOOR
from ..._result.maps import map_of
from ..._result.outcome import Outcome
from ..._result.presentation import Map, PlanTable
from ..costed import CostedTrade, with_cheap_moves
from ..job import Common, carry_out
from ..levels import level_in_dbm
from ..result import TradeResult
from ..roster import COORDINATES, LOCKED, carried_columns, complete
from ..trade import Plan, Trade, counted, on_air, require_among
from .access_points import radios_of, roster_of, sites_of, warn_of_strangers
from .bands import BANDS, DFS, WIDEST, Block
from .columns import AP, APS, DEFAULT_WIDTH, SCAN, channels_in
from .costs import costs_of
from .measures import Heard, Power
from .readings import Readings


def wifi(
    scan: Any,
    *,
    band: Any,
    aps: Any = None,
    width: Any = None,
    allowed: Any = None,
    no_dfs: bool = False,
    objective: str | None = None,
    measure: str | None = None,
    threshold: Any = None,
    max_moves: int | None = None,
    **common: Unpack[Common],
) -> TradeResult:
    """Plan Wi-Fi channels, as `bmcp wifi` does. Tables are paths or DataFrames.

    The options are its flags. Every trade also takes audit, time_limit, threads, seed, columns,
    charset, output and network.
    """

    def new_trade(reader: RecordReader, is_audit: bool) -> Trade:
        trade = Wifi(reader, is_audit)
        trade.read_tables(scan, aps, band, width)
        trade.choose_question(objective, measure, threshold)
        trade.build(allowed, bool(no_dfs))
        trade.limit_moves(max_moves)
        return trade

    return carry_out(new_trade, (SCAN, APS), common)


class Wifi(CostedTrade):
    title, nouns = "Wi-Fi channels", Nouns("access point")

    # From the tables to the instance.

    def read_tables(self, scan: Any, aps: Any, band: Any, width: Any) -> None:
        self._band = BANDS[require_among(str(band).removesuffix(".0"), "band", tuple(BANDS))]
        if width is not None:
            width = Notation().argument(width, "--width", WIDEST)
            self._band.blocks(width)  # refuses one that the band lacks
        table = self.reader.read(scan, SCAN)
        self._aps = None if aps is None else self.reader.read(aps, APS)
        self._roster = roster_of(table, self._aps)
        self._readings = readings = Readings(table, self._roster, self._band)
        self._radios = radios = radios_of(self._roster, self._aps, readings, self._band, width)
        self._sites = sites_of(self._roster, self._aps)
        warn_of_strangers(self._roster, self._aps, readings)
        self.notes.append(
            f"read {table.place.name}: {counted(len(table), 'reading')} of "
            f"{counted(len(radios), 'access point')} and "
            f"{counted(len(readings.foreign), 'foreign one')}; "
            f"{sum(radio.block is not None for radio in radios):,} on air, "
            f"{sum(radio.is_locked for radio in radios):,} locked"
        )
        if count := sum(radio.has_default_width for radio in radios):
            self.notes.append(f"default: --width 20, for {counted(count, 'access point')}")
        if readings.lack_width:
            self.notes.append("default: a foreign access point with no width in any row has 20 MHz")

    def choose_question(self, objective: Any, measure: Any, threshold: Any) -> None:
        objective = self.use_default(objective, "interference", "objective")
        self.objective = require_among(objective, "objective", ("interference", "worst"))
        self._is_total = self.objective != "worst"
        self._measure = Power()
        if require_among(measure or "power", "measure", ("power", "heard")) == "heard":
            threshold = self.use_default(threshold, -82, "threshold")
            self._measure = Heard(level_in_dbm(threshold, "threshold", highest=0))
        elif threshold is not None:
            warn("--threshold is not used without --measure heard")
        name = self._measure.name
        aim = f"total {name}" if self._is_total else f"{name} at the worst access point"
        self.question = f"Minimise the {aim} on {self._band.name} GHz, with no needless moves."

    def build(self, allowed: Any, no_dfs: bool) -> None:
        radios, labels = self._radios, self._roster.labels
        self._allowed = self._allowed_channels(allowed, no_dfs)
        today = [[radio.block.centre] if radio.block else [] for radio in radios]
        widths = np.array([radio.width for radio in radios])
        centres = {width: self._allowed_centres(width) for width in set(widths.tolist())}
        rules = RulesBuilder(labels, [1] * len(labels))
        for v, (name, radio) in enumerate(zip(self._roster.names, radios, strict=True)):
            if not centres[radio.width] and not radio.is_locked and not self.is_audit:
                raise InputError(
                    f"{name} has the width {radio.width} MHz, but no such block has only the "
                    f"allowed channels {listed(sorted(self._allowed))}; change one of the two"
                )
            self.restrict(rules, v, centres[radio.width], today[v] if radio.is_locked else [], name)
        ones = np.ones(len(labels), np.int64)
        costs = costs_of(self._readings, widths, self._band, self._measure)
        self.instance = Instance(
            labels,
            Graph(ones, ones, np.zeros((0, 3), np.int64)),
            rules.build(),
            complete(self._sites),
            on_air(today),
            _costs=with_cheap_moves(costs, today),
        )

    def _allowed_channels(self, given: Any, no_dfs: bool) -> set[int]:
        named = as_channels(self.use_default(given, self._band.allowed, "allowed"), "--allowed")
        allowed = {channel for channel in self._band.channels if channel in named}
        for first, last, _ in named.runs():
            if not any(first <= channel <= last for channel in allowed):
                shown = f"{first} to {last}" if first < last else first
                raise InputError(f"--allowed: {self._band.name} GHz has no channel {shown}")
        if no_dfs and self._band.name != "5":
            warn("--no-dfs is not used, since only 5 GHz has such channels")
        return allowed - set(DFS) if no_dfs and self._band.name == "5" else allowed

    def _allowed_centres(self, width: int) -> ChannelSet:
        blocks = (
            block for block in self._band.blocks(width) if self._allowed >= set(block.channels)
        )
        return ChannelSet.of_runs((block.centre, block.centre, 1) for block in blocks)

    # From a plan to the administrator's words.

    def plan_in(self, path: str) -> Plan:
        table = self.reader.read(path, APS)
        plan: Plan = [[] for _ in self._radios]
        numbers = self._roster.order_in(table, AP)
        for v, primary in zip(numbers, channels_in(table), strict=True):
            if primary is not None:
                plan[v] = [self._band.block_of(primary, self._radios[v].width).centre]
        return plan

    def _blocks(self, plan: Plan) -> list[Block | None]:
        pairs = zip(plan, self._radios, strict=True)
        return [Block(centres[0], radio.width) if centres else None for centres, radio in pairs]

    def _primaries(self, plan: Plan) -> list[int | None]:
        blocks = self._blocks(plan)
        chosen = {block: block and self._band.primary_of(block) for block in set(blocks)}
        pairs = zip(blocks, self._radios, strict=True)
        return [radio.primary if block == radio.block else chosen[block] for block, radio in pairs]

    def broken_by(self, plan: Plan) -> Iterator[str]:
        rows = zip(self._roster.names, self._radios, self._blocks(plan), strict=True)
        for name, radio, block in rows:
            if radio.is_locked and not self.is_audit:
                if block != radio.block:
                    yield f"{name} is locked, but has moved"
            elif block and (outside := sorted(set(block.channels) - self._allowed)):
                yield f"{name} uses the channel {listed(outside)}, which is not allowed"

    def _total_and_worst(self, plan: Plan) -> tuple[Amount, Amount]:
        loads = self.loads(plan)
        return loads.costs.amount(loads.total), loads.costs.amount(int(loads.by_cell.max()))

    def measures(self, plan: Plan) -> dict[str, object]:
        measure, figures = self._measure, dict[str, object]()
        names = (f"total {measure.name}{measure.unit}", f"worst access point{measure.unit}")
        for name, cost in zip(names, self._total_and_worst(plan), strict=True):
            shown = measure.shown(cost)
            figures[name] = "none" if shown is None else shown
        return self.with_moves(figures, plan, "moves")

    def achieved(self, result: Outcome, plan: Plan) -> list[str]:
        total, worst = self._total_and_worst(plan)
        if self._is_total:
            subject, value, bound = "Total interference", total, self.bound_without_moves(result)
        else:
            subject, value, bound = "Worst access point", worst, result.lower_bound
        if result.status == "optimal":
            proof = "This is proven optimal."
        elif bound >= value:
            proof = "No plan has less, but fewer moves may do."
        elif bound:
            proof = (
                f"This is not proven optimal; no plan has less than {self._measure.words(bound)}."
            )
        else:
            proof = "This is not proven optimal."
        return [f"{subject}: {self._measure.words(value)}{self.moves_clause(plan, 'move')}.", proof]

    def _worst_neighbours(self, plan: Plan) -> list[object]:
        """The costs know only ours by name, so the foreign ones are weighed again here."""
        loads, blocks, readings = self.loads(plan), self._blocks(plan), self._readings
        costs, names = [0.0] * len(plan), list[object]([None] * len(plan))
        for v, worst in enumerate(loads.worst_neighbours):
            if worst:
                names[v], costs[v] = (
                    self.instance.labels[worst[0]],
                    worst[1] / 10**loads.costs.places,
                )
        ours, others, milliwatts = readings.from_foreign
        weights = self._measure.weights(milliwatts).tolist()
        for v, other, weight in zip(ours.tolist(), others.tolist(), weights, strict=True):
            radio, block = readings.foreign[other], blocks[v]
            if block and (cost := weight * self._measure.part(block, radio.block)) > costs[v]:
                names[v], costs[v] = radio.name, cost
        return names

    def _loads_column(self, plan: Plan) -> list[object]:
        loads = self.loads(plan)
        costs = (loads.by_cell / 10**loads.costs.places).tolist()
        pairs = zip(costs, plan, strict=True)
        return [self._measure.shown(cost) if centres else None for cost, centres in pairs]

    def table(self, plan: Plan) -> PlanTable:
        radios, measure = self._radios, self._measure
        shown: dict[str, list[Any]] = {
            "ap": list(self.instance.labels),
            "channel": self._primaries(plan),
            "width": [radio.width for radio in radios],
            "was": [radio.primary for radio in radios],
            f"{measure.column} before{measure.unit}": self._loads_column(self.today),
            f"{measure.column} after{measure.unit}": self._loads_column(plan),
            "worst neighbour": self._worst_neighbours(plan),
        }
        more: dict[str, list[Any]] = {}
        if any(radio.width > DEFAULT_WIDTH for radio in radios):
            shown["centre"] = [centres[0] if centres else None for centres in plan]
        if self._aps is not None:
            unlisted = [None] * (len(plan) - len(self._aps))
            carried = carried_columns(self._aps, (LOCKED, FLOOR, *COORDINATES))
            more = {title: cells + unlisted for title, cells in carried.items()}
        return PlanTable.of(shown, more)

    def map(self, plan: Plan) -> Map:
        loads = self.loads(plan)
        channels = [str(primary or "") for primary in self._primaries(plan)]

        def words(cost: int) -> str:
            return self._measure.words(loads.costs.amount(cost))

        links = loads.costs.soft[:, [0, 1, -1]]
        return map_of(channels, channels, self._sites, links, loads.pairs, words)
