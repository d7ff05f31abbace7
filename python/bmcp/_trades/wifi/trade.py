"""Turns a survey into costs. Each of ours is a cell, and its channel is the centre of its block."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise, product
from typing import Any, Unpack

import numpy as np

from ..._base.errors import InputError
from ..._base.notices import listed, warn
from ..._problem.channel_lists import as_channels
from ..._problem.channels import ChannelSet
from ..._problem.costs import Costs
from ..._problem.graph import Graph, Ints
from ..._problem.instance import Instance
from ..._problem.notation import Notation
from ..._problem.placed import Nouns
from ..._problem.rules_builder import RulesBuilder
from ..._problem.sites import Floats
from ..._read.records import RecordReader
from ..._read.tables.headings import FLOOR
from ..._result.maps import map_of
from ..._result.outcome import Outcome
from ..._result.presentation import Map, PlanTable
from ..costed import CostedTrade, complete, move_scale, paid_rows, room_for_costs, with_cheap_moves
from ..job import Common, carry_out
from ..levels import in_dbm, level_in_dbm
from ..result import TradeResult
from ..roster import COORDINATES, carried_columns
from ..trade import Plan, Trade, counted, on_air, require_among
from .bands import BANDS, DFS, Block, shared_part
from .survey import AP, APS, CHANNEL, SCAN, Survey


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
            self._band.blocks(width := Notation().argument(width, "--width", 320))
        readings = self.reader.read(scan, SCAN)
        self._aps = None if aps is None else self.reader.read(aps, APS)
        self._survey = survey = Survey(readings, self._aps, self._band, width)
        self.notes.append(
            f"read {readings.place.name}: {counted(len(readings), 'reading')} of "
            f"{counted(len(survey.roster), 'access point')} and {len(survey.foreign):,} foreign "
            f"ones; {sum(map(bool, survey.today)):,} on air, {sum(survey.locked):,} locked"
        )
        if count := survey.default_widths + survey.lack_width:
            self.notes.append(f"default: --width 20, for {counted(count, 'access point')}")

    def choose_question(self, objective: Any, measure: Any, threshold: Any) -> None:
        objective = self.use_default(objective, "interference", "objective")
        self.objective = require_among(objective, "objective", ("interference", "worst"))
        self._threshold = None
        if require_among(measure or "power", "measure", ("power", "heard")) == "heard":
            threshold = self.use_default(threshold, -82, "threshold")
            self._threshold = level_in_dbm(threshold, "threshold", highest=0)
        elif threshold is not None:
            warn("--threshold is not used without --measure heard")
        self._is_total = self.objective != "worst"
        what = "interference" if self._threshold is None else "neighbours heard"
        aim = f"total {what}" if self._is_total else f"{what} at the worst access point"
        self.question = f"Minimise the {aim} on {self._band.name} GHz, with no needless moves."

    def build(self, allowed: Any, no_dfs: bool) -> None:
        survey, labels = self._survey, self._survey.roster.labels
        self._allowed = self._allowed_channels(allowed, no_dfs)
        ones, today = (
            np.ones(len(labels), np.int64),
            [[b.centre] if b else [] for b in survey.today],
        )
        rules = RulesBuilder(labels, ones.tolist())
        centres = {width: self._allowed_centres(width) for width in set(survey.widths)}
        for v, (name, width) in enumerate(zip(survey.roster.names, survey.widths, strict=True)):
            if not centres[width] and not survey.locked[v] and not self.is_audit:
                raise InputError(
                    f"{name} has the width {width} MHz, but no such block has only the allowed "
                    f"channels {listed(sorted(self._allowed))}; change --allowed or the width"
                )
            self.restrict(rules, v, centres[width], today[v] * survey.locked[v], name)
        self.instance = Instance(
            labels,
            Graph(ones, ones, np.zeros((0, 3), np.int64)),
            rules.build(),
            complete(survey.sites),
            on_air(today),
            _costs=with_cheap_moves(self._costs(), today),
        )

    def _allowed_channels(self, given: Any, no_dfs: bool) -> set[int]:
        named = as_channels(self.use_default(given, self._band.allowed, "allowed"), "--allowed")
        allowed = {channel for channel in self._band.channels if channel in named}
        for first, last, _ in named.runs():
            if not any(first <= channel <= last for channel in allowed):
                shown = f"{first}" + f" to {last}" * (first < last)
                raise InputError(f"--allowed: {self._band.name} GHz has no channel {shown}")
        if no_dfs and self._band.name != "5":
            warn("--no-dfs is not used, since only 5 GHz has such channels")
        return allowed - set(DFS) if no_dfs and self._band.name == "5" else allowed

    def _allowed_centres(self, width: int) -> ChannelSet:
        blocks = (own for own in self._band.blocks(width) if self._allowed >= set(own.channels))
        return ChannelSet.of_runs((block.centre, block.centre, 1) for block in blocks)

    def _weights(self, milliwatts: Floats) -> Floats:
        """Return what pairs cost on one channel. The margin undoes the rounding of a mean."""
        if self._threshold is None:
            return milliwatts
        return (milliwatts >= 10 ** (self._threshold / 10) * (1 - 1e-9)).astype(np.float64)

    def _part(self, distance: int, one: int, other: int) -> float:
        """A neighbour that is heard takes airtime however little of the block it shares."""
        part = shared_part(distance, one, other)
        return part if self._threshold is None else float(part > 0)

    def _costs(self) -> Costs:
        survey, size = self._survey, len(self._survey.roster)
        among, foreign = (self._weights(own[2]) for own in (survey.among_ours, survey.from_foreign))
        most = room_for_costs(among.sum() + 60 * foreign.sum(), size)  # a band has under 60 blocks
        places = most if self._threshold is None else 0
        self._foreign_weights = foreign * 10**places
        soft = self._soft_separations(among * 10**places)
        return Costs(places, soft, self._channel_costs(), np.zeros(size, np.int64))

    def _soft_separations(self, weights: Floats) -> Ints:
        """The shared part falls with the distance of two centres. Each fall is one row."""
        (u, v, _), widths = self._survey.among_ours, np.array(self._survey.widths)
        found = [np.zeros((0, 4), np.int64)]
        for one, other in product(set(self._survey.widths), repeat=2):
            pairs = product(self._band.blocks(one), self._band.blocks(other))
            distances = sorted({abs(a.centre - b.centre) for a, b in pairs})
            rows = np.flatnonzero((widths[u] == one) & (widths[v] == other))
            for near, far in pairwise([*distances, 10**3]):
                if fall := self._part(near, one, other) - self._part(far, one, other):
                    costs = np.rint(fall * weights[rows]).astype(np.int64)
                    found.append(np.column_stack((u[rows], v[rows], 0 * rows + near + 1, costs)))
        return paid_rows(np.concatenate(found))

    def _channel_costs(self) -> Ints:
        """Each block of each of ours pays for the foreign ones that it overlaps."""
        survey, (ours, others, _) = self._survey, self._survey.from_foreign
        blocks = list(dict.fromkeys(own.block for own in survey.foreign))
        block_of = np.array([blocks.index(own.block) for own in survey.foreign], np.int64)
        heard = np.zeros((len(survey.roster), len(blocks)))
        np.add.at(heard, (ours, block_of[others]), self._foreign_weights)
        found = []
        for width in set(survey.widths):
            cells = np.flatnonzero(np.array(survey.widths) == width)
            for own in self._band.blocks(width):
                parts = [self._part(abs(own.centre - b.centre), width, b.width) for b in blocks]
                costs = np.rint(heard[cells] @ np.array(parts)).astype(np.int64)
                found.append(np.column_stack((cells, 0 * cells + own.centre, costs)))
        return paid_rows(np.concatenate(found))

    # From a plan to the administrator's words.

    def plan_in(self, path: str) -> Plan:
        table, widths = self.reader.read(path, APS), self._survey.widths
        plan: Plan = [[] for _ in widths]
        numbers = self._survey.roster.numbers(table, AP).tolist()
        for v, primary in zip(numbers, table.wholes(CHANNEL, 10**3), strict=True):
            plan[v] = [self._band.block_of(primary, widths[v]).centre] if primary else []
        return plan

    def _primaries(self, plan: Plan) -> list[int | None]:
        survey, chosen = self._survey, {}
        for block in {Block(own[0], w) for own, w in zip(plan, survey.widths, strict=True) if own}:
            chosen[block] = self._band.primary_of(block)
        return [
            survey.primaries[v] if own == self.today[v] else chosen[Block(own[0], survey.widths[v])]
            for v, own in enumerate(plan)
        ]

    def broken_by(self, plan: Plan) -> Iterator[str]:
        survey, rules = self._survey, self.instance._rules
        for v, own in enumerate(plan):
            if own and rules and own[0] not in rules.palette(v):
                block = Block(own[0], survey.widths[v])
                outside = listed(sorted(set(block.channels) - self._allowed))
                yield f"{survey.roster.names[v]} uses the channel {outside}, which is not allowed"
            elif survey.locked[v] and own != self.today[v]:
                yield f"{survey.roster.names[v]} is locked, but has moved"

    @cached_property
    def _unit(self) -> str:
        return " (dBm)" if self._threshold is None else ""

    def _shown(self, cost: Any) -> float | int | None:
        """Turn a cost of the instance into dBm, or into a count."""
        return in_dbm(cost) if self._threshold is None else int(cost)

    def _words(self, cost: Any) -> str:
        if self._threshold is not None:
            return counted(int(cost), "neighbour") + " heard"
        return "none" if (level := in_dbm(cost)) is None else f"{level} dBm"

    def _amounts(self, plan: Plan) -> tuple[Any, Any]:
        """Return the total, and the worst of ours."""
        loads = self.loads(plan)
        return loads.costs.amount(loads.total), loads.costs.amount(int(loads.by_cell.max()))

    def measures(self, plan: Plan) -> dict[str, object]:
        what = "interference" if self._threshold is None else "neighbours heard"
        total, worst = (
            "none" if (own := self._shown(cost)) is None else own for cost in self._amounts(plan)
        )
        figures = {f"total {what}{self._unit}": total, f"worst access point{self._unit}": worst}
        return self.with_moves(dict(figures), plan, "moves")

    def achieved(self, result: Outcome, plan: Plan) -> list[str]:
        value = self._amounts(plan)[0 if self._is_total else 1]
        subject = "Total interference" if self._is_total else "Worst access point"
        said = f"{subject}: {self._words(value)}"
        said += f", with {counted(self.moves(plan), 'move')}" * any(self.today)
        if result.status == "optimal":
            return [f"{said}.", "This is proven optimal."]
        if result.lower_bound >= value:
            return [f"{said}.", "No plan has less, but fewer moves may do."]
        bound = self.bound_without_moves(result) if self._is_total else result.lower_bound
        least = f"; no plan has less than {self._words(bound)}" * bool(bound)
        return [f"{said}.", f"This is not proven optimal{least}."]

    def _worst_neighbours(self, plan: Plan) -> list[object]:
        survey, labels = self._survey, self.instance.labels
        scale = move_scale(self.today)
        worst = [
            (own[1] / scale, labels[own[0]]) if own else (0, None)
            for own in self.loads(plan).worst_neighbours
        ]
        ours, others, _ = (own.tolist() for own in survey.from_foreign)
        for v, other, weight in zip(ours, others, self._foreign_weights.tolist(), strict=True):
            name, block = survey.foreign[other]
            distance = abs(plan[v][0] - block.centre) if plan[v] else 10**3
            if (cost := weight * self._part(distance, survey.widths[v], block.width)) > worst[v][0]:
                worst[v] = cost, name
        return [name for _, name in worst]

    def _loads_column(self, plan: Plan) -> list[object]:
        loads = self.loads(plan)
        costs = zip(loads.by_cell.tolist(), plan, strict=True)
        return [self._shown(cost / 10**loads.costs.places) if own else None for cost, own in costs]

    def table(self, plan: Plan) -> PlanTable:
        survey, what = self._survey, "interference" if self._threshold is None else "heard"
        shown: dict[str, list[Any]] = {
            "ap": list(self.instance.labels),
            "channel": self._primaries(plan),
            "width": survey.widths,
            "was": survey.primaries,
            f"{what} before{self._unit}": self._loads_column(self.today),
            f"{what} after{self._unit}": self._loads_column(plan),
            "worst neighbour": self._worst_neighbours(plan),
        }
        more: dict[str, list[Any]] = {}
        if self._aps is not None:
            carried, missing = (
                carried_columns(self._aps, (FLOOR, *COORDINATES)),
                len(plan) - len(self._aps),
            )
            more = {title: own + [None] * missing for title, own in carried.items()}
        if any(survey.locked):
            more["locked"] = ["yes" if own else None for own in survey.locked]
        return PlanTable.of(shown, more)

    def map(self, plan: Plan) -> Map:
        loads, channels = self.loads(plan), [str(own or "") for own in self._primaries(plan)]
        links = loads.costs.soft[:, [0, 1, 3]]

        def words(cost: int) -> str:
            return self._words(loads.costs.amount(cost))

        return map_of(channels, channels, self._survey.sites, links, loads.pairs, words)
