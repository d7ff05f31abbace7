"""Turns a show into carriers under intermodulation, with a cell for each unit."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from ..._base.errors import InputError
from ..._base.limits import MAX_SEPARATION
from ..._base.notices import listed, warn
from ..._problem.channels import ChannelSet
from ..._problem.graph import Graph
from ..._problem.instance import Instance
from ..._problem.notation import Notation
from ..._problem.objectives.service import Ranks
from ..._problem.placed import Nouns
from ..._problem.plan import UNSERVED
from ..._problem.rules.intermod import Intermod, Mix
from ..._problem.rules_builder import RulesBuilder
from ..._problem.units import digits_in_unit, small_with_unit, with_unit
from ..._problem.verify import faults
from ..._read.records import RecordReader
from ..._result.outcome import Outcome
from ..._result.presentation import PlanTable, Spectrum
from ..job import Common, carry_out
from ..levels import level_in_dbm
from ..result import TradeResult
from ..trade import Plan, Search, Trade, counted, each_of, on_air
from . import equipment as columns
from .equipment import Equipment, Settings, flag_settings, hertz_in
from .exclusions import Exclusion, above_threshold, blocked_ranges, television
from .output import in_unit, show_table
from .scans import Scan, read_scan

_SHARE_BEFORE_WIDENING = 0.5  # of the time, unless the plan is proven best sooner


def mics(
    units: Any,
    *,
    models: Any = None,
    min: Any = None,
    max: Any = None,
    step: Any = None,
    allowed: Any = None,
    spacing: Any = None,
    im_2t3o: Any = None,
    im_2t5o: Any = None,
    im_2t7o: Any = None,
    im_2t9o: Any = None,
    im_3t3o: Any = None,
    filter: Any = None,
    blocked: Any = None,
    tv: Any = None,
    scan: Any = None,
    threshold: Any = None,
    guard: Any = None,
    widen: bool = False,
    **common: Unpack[Common],
) -> TradeResult:
    """Coordinate microphones, as `bmcp mics` does. Tables are paths or DataFrames.

    The options are its flags, with `im_2t3o` for --2t3o. Frequencies are in MHz, and steps and
    spacings in kHz. Every trade also takes audit, time_limit, threads, seed, columns, charset,
    output and network.
    """
    flags = {
        columns.MIN: min,
        columns.MAX: max,
        columns.STEP: step,
        columns.ALLOWED: allowed,
        columns.SPACING: spacing,
        columns.FILTER: filter,
    }
    flags.update(
        zip(columns.PRODUCT_ROLES, (im_2t3o, im_2t5o, im_2t7o, im_2t9o, im_3t3o), strict=True)
    )
    if isinstance(blocked, tuple) and len(blocked) == 2:
        raise InputError('blocked takes a range as text, such as "470-475", or a list')
    if common.get("plot"):
        raise InputError("a show has no map to plot; an .html output has its spectrum")

    def new_trade(reader: RecordReader, is_audit: bool) -> Trade:
        trade = Mics(reader, is_audit, bool(widen))
        trade.read_equipment(units, models, flag_settings(flags))
        trade.read_exclusions(each_of(blocked), each_of(tv), each_of(scan), threshold, guard)
        trade.build()
        return trade

    return carry_out(new_trade, (columns.UNITS, columns.MODELS), common)


class Mics(Trade):
    title, nouns, is_partial = "Frequency coordination", Nouns("unit", "frequency"), True
    question = (
        "Place the most main units, then change the fewest frequencies, then the most spares."
    )

    def __init__(self, reader: RecordReader, is_audit: bool, widens: bool) -> None:
        super().__init__(reader, is_audit)
        self._widens, self._margin = widens, 0
        self._scans: list[Scan] = []
        self._threshold: float | None = None

    # From the tables to the instance.

    def read_equipment(self, units: Any, models: Any, flags: Settings) -> None:
        table = self.reader.read(units, columns.UNITS)
        of_models = None if models is None else self.reader.read(models, columns.MODELS)
        self._equipment = Equipment(table, of_models, flags, self.is_audit)
        self._units = self._equipment.units
        is_main = np.array([unit.is_main for unit in self._units])
        self._ranks = Ranks(is_main, base=len(is_main) + 1)
        zones = {unit.zone for unit in self._units}
        self.notes.append(
            f"read {table.place.name}: {counted(int(is_main.sum()), 'main unit')} and "
            f"{counted(int((~is_main).sum()), 'spare')} in {counted(len(zones), 'zone')}; "
            f"{sum(unit.frequency is not None for unit in self._units):,} on air, "
            f"{sum(unit.is_locked for unit in self._units):,} locked"
        )
        if len(zones) > 1:
            self.notes.append(f"the zones are {listed(sorted(zones))}")
        self.notes += self._equipment.defaults()

    def read_exclusions(
        self, blocked: list[Any], tv: list[Any], scans: list[Any], threshold: Any, guard: Any
    ) -> None:
        ranges = [exclusion for given in blocked for exclusion in blocked_ranges(given)]
        found = ranges + [exclusion for given in tv for exclusion in television(given)]
        if scans:
            self._threshold = level_in_dbm(
                self.use_default(threshold, -85, "threshold"), "threshold"
            )
        elif threshold is not None:
            warn("--threshold is not used, since there is no --scan")
        for given in scans:
            scan, note = read_scan(self.reader.source(given))
            loud = above_threshold(scan, self._threshold or 0)
            width = sum(own.last - own.first for own in loud) / 10**6
            self.notes.append(f"{note}; it blocks {width:.1f} MHz")
            self._scans.append(scan)
            found += loud
        extra = 0 if guard is None else Notation("kHz").argument(guard, "--guard", MAX_SEPARATION)
        if extra and not found:
            warn("--guard is not used, since nothing is blocked")
        self._exclusions = [Exclusion(max(0, a - extra), b + extra, why) for a, b, why in found]
        self._warn_of_void_exclusions(ranges)

    def _warn_of_void_exclusions(self, ranges: list[Exclusion]) -> None:
        """A range outside every tuning range may well be in another unit."""
        runs = {run for unit in self._units if unit.tuning for run in unit.tuning.runs()}
        low, high = min(runs, default=(0,))[0], max((run[1] for run in runs), default=math.inf)
        for first, last, _ in ranges:
            if last < low or first > high:
                warn(f"blocking {_range(first, last)} changes nothing, since no unit tunes there")
        scanned = ChannelSet.of_runs((scan[0][0], scan[-1][0], 1) for scan in self._scans)
        if scanned and ChannelSet.of_runs(runs) & scanned.gaps():
            warn("the scans do not cover all of the tuning ranges; the rest counts as free")

    def build(self) -> None:
        units, labels = self._units, self._equipment.roster.labels
        ones = np.ones(len(units), dtype=np.int64)
        spacings = np.maximum([unit.settings[columns.SPACING] for unit in units], ones)
        u, v = np.triu_indices(len(units), 1)
        graph = Graph(ones, ones, np.column_stack((u, v, np.maximum(spacings[u], spacings[v]))))
        rules = RulesBuilder(labels, ones.tolist())
        blocked = ChannelSet.of_runs((first, last, 1) for first, last, _ in self._exclusions)
        for number, unit in enumerate(units):
            own = ChannelSet(((unit.frequency, unit.frequency),) if unit.frequency else ())
            if unit.is_locked and not self.is_audit:
                rules.allow([number], own)
                rules.fix(number, own)
                for fault in self._out_of_bounds(number, own.highest):
                    warn(f"{fault}; it stays there, since it is locked")
            else:
                rules.allow([number], own if unit.tuning is None else unit.tuning)
                rules.block([number], blocked)
        rules.add(Intermod.of(self._mixes()))
        current = on_air([[unit.frequency] if unit.frequency else [] for unit in units])
        self.instance = Instance(labels, graph, rules.build(), _current=current, _unit="MHz")

    def _mixes(self) -> Iterator[Mix]:
        """The victims of a zone that have equal spacings share one entry of the rule."""
        sources, victims = defaultdict(list), defaultdict(list)
        for v, unit in enumerate(self._units):
            victims[unit.zone, unit.products, unit.settings.get(columns.FILTER, 0)].append(v)
            if unit.is_source:
                sources[unit.zone].append(v)
        for (zone, spacings, width), own in victims.items():
            yield Mix(tuple(sources[zone]), tuple(own), spacings, width)

    def solve(self, search: Search) -> Outcome:
        from ..._solver.ranked import RankedSolver

        solver = RankedSolver(self._ranks, search.seconds, search.threads, search.seed)
        known = np.array([(own or [UNSERVED])[0] for own in search.start]) if search.start else None
        share = _SHARE_BEFORE_WIDENING if self._widens else 1
        best = solver.solve(self.instance, share, known, search.on_progress)
        if not self._widens or sum(map(len, (best.colors or {}).values())) < 2:
            return best

        def on_gain(result: Outcome, margin: int) -> None:
            self._margin = margin
            if search.on_progress:
                search.on_progress(result)

        step = min(unit.settings.get(columns.STEP) or 25_000 for unit in self._units)
        return solver.widen(self.instance, best, step, on_gain)

    # From a plan to the coordinator's words.

    def plan_in(self, path: str) -> Plan:
        table = self.reader.read(path, columns.UNITS)
        plan: Plan = [[] for _ in self._units]
        numbers = self._equipment.roster.order_in(table, columns.NAME)
        for v, frequency in zip(numbers, hertz_in(table, columns.FREQUENCY), strict=True):
            plan[v] = [frequency] if frequency else []
        return plan

    def _out_of_bounds(self, v: int, frequency: int) -> Iterator[str]:
        tuning = self._units[v].tuning
        subject = f"{self._equipment.roster.names[v]} on {with_unit(frequency, 'MHz')}"
        if tuning is not None and frequency not in tuning:
            yield f"{subject} is outside its tuning range, or between its steps"
        for first, last, cause in self._exclusions:
            if first <= frequency <= last:
                yield f"{subject} lies in {cause}, {_range(first, last)}"

    def broken_by(self, plan: Plan) -> Iterator[str]:
        if not self.is_audit:
            yield from super().broken_by(plan)
            return
        for v, own in enumerate(plan):
            yield from self._out_of_bounds(v, own[0]) if own else ()
        assert self.instance._rules
        unlisted = replace(self.instance._rules.none(len(plan)), kinds=self.instance._rules.kinds)
        yield from faults(replace(self.instance, _rules=unlisted), self.placed(plan))

    def _unplaced(self, plan: Plan, is_main: bool) -> list[str]:
        rows = zip(self._equipment.roster.names, self._units, plan, strict=True)
        return [name for name, unit, channels in rows if unit.is_main == is_main and not channels]

    def _placed_and_wanted(self, plan: Plan, is_main: bool) -> tuple[int, int]:
        wanted = sum(unit.is_main == is_main for unit in self._units)
        return wanted - len(self._unplaced(plan, is_main)), wanted

    def left_out(self, plan: Plan) -> list[str]:
        opening = "There is no frequency for" if self.is_audit else "Could not place"
        return [
            f"{opening} {counted(len(names), noun)}: {', '.join(names)}."
            for noun, is_main in (("main unit", True), ("spare", False))
            if (names := self._unplaced(plan, is_main))
        ]

    def measures(self, plan: Plan) -> dict[str, object]:
        figures: dict[str, object] = {}
        for name, is_main in (("main units placed", True), ("spares placed", False)):
            placed, wanted = self._placed_and_wanted(plan, is_main)
            if wanted:
                figures[name] = placed
        if plan is not self.today and any(self.today):
            figures["changes"] = self.moves(plan)
        if plan is not self.today and self._widens:
            figures["margin (kHz)"] = in_unit(self._margin, "kHz")
        return figures

    def achieved(self, result: Outcome, plan: Plan) -> list[str]:
        main, wanted = self._placed_and_wanted(plan, is_main=True)
        spares, wanted_spares = self._placed_and_wanted(plan, is_main=False)
        said = f"Placed {main:,} of {counted(wanted, 'main unit')}"
        if wanted_spares:
            said += f" and {spares:,} of {counted(wanted_spares, 'spare')}"
        said += f"{self.moves_clause(plan, 'change')}."
        if self._widens:
            said += f" Every spacing is kept with {small_with_unit(self._margin, 'MHz')} to spare."
        return [said, self._proof(result, plan)]

    def _proof(self, result: Outcome, plan: Plan) -> str:
        """Name the first of the three aims that is still open."""
        if result.status == "optimal":
            return (
                "This is proven optimal, but for the margin."
                if self._widens
                else "This is proven optimal."
            )
        main, wanted = self._placed_and_wanted(plan, is_main=True)
        unserved, changes, _ = self._ranks.digits(int(result.lower_bound))
        if wanted - unserved > main:
            limit = f"; no more than {wanted - unserved:,} can" if unserved else ""
            return f"It is not proven that no more main units fit{limit}."
        if changes < self.moves(plan):
            return f"It is not proven optimal; any plan needs {counted(changes, 'change')} or more."
        return "It is not proven that no more spares fit."

    def table(self, plan: Plan) -> PlanTable:
        was = self.today if any(self.today) and not self.is_audit else None
        return show_table(self._equipment, plan, was)

    def spectrum(self, plan: Plan) -> Spectrum:
        from ..._result.products import nearest_products

        return Spectrum(
            unit="MHz",
            carriers=[(v, own[0]) for v, own in enumerate(plan) if own],
            exclusions=list(self._exclusions),
            scans=self._scans,
            threshold=self._threshold,
            products=nearest_products(self.instance._rules, self.placed(plan)),
        )


def _range(first: int, last: int) -> str:
    end = with_unit(last, "MHz")
    return f"{digits_in_unit(first, 'MHz')} to {end}" if first < last else end
