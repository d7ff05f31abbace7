"""Turns neighbours into separations and differences. A cell's channel is its identity."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any, Unpack

import numpy as np

from ..._base.errors import InputError
from ..._base.notices import warn
from ..._problem.channel_lists import as_channels
from ..._problem.costs import Costs, plain_digits
from ..._problem.distances import ENDLESS
from ..._problem.graph import Graph, Ints, with_edges
from ..._problem.instance import Instance
from ..._problem.notation import Notation
from ..._problem.placed import Nouns
from ..._problem.rules.differences import Differences
from ..._problem.rules_builder import RulesBuilder
from ..._read.records import Layout, RecordReader
from ..._read.tables.headings import Role
from ..._result.maps import map_of
from ..._result.outcome import Outcome
from ..._result.presentation import Map, PlanTable
from ..cellular import CELL, SITE, cell_roster, site_names
from ..costed import CostedTrade, paid_rows, room_for_costs, with_cheap_moves
from ..job import Common, carry_out
from ..result import TradeResult
from ..roster import COORDINATES, LOCKED, WAS, carried_columns, complete, locks, sites_in
from ..trade import Plan, Trade, counted, each_of, on_air
from .neighbours import NEIGHBOURS, Neighbours

PCI = Role("pci", "(?:(?:current|nr|lte) )?pci(?: today)?|phys(?:ical)? cell id(?:entity)?")
_RESULTS = Role("clashes", "clashes (?:before|after)|worst neighbour")
CELLS = Layout((CELL,), (SITE, LOCKED), (PCI, *COORDINATES), outputs=(WAS, _RESULTS))

_HIGHEST = 1007  # in NR; LTE ends at 503


def pci(
    cells: Any,
    *,
    neighbours: Any,
    mod: Any = None,
    allowed: Any = None,
    max_moves: int | None = None,
    **common: Unpack[Common],
) -> TradeResult:
    """Plan physical cell identities, as `bmcp pci` does. Tables are paths or DataFrames.

    The options are its flags, and `mod` may be a list such as [3, "30@0.2"]. Every trade also takes
    audit, time_limit, threads, seed, columns, charset, output and network.
    """

    def new_trade(reader: RecordReader, is_audit: bool) -> Trade:
        trade = Pci(reader, is_audit)
        trade.read_tables(cells, neighbours, mod)
        trade.build(allowed)
        trade.limit_moves(max_moves)
        return trade

    return carry_out(new_trade, (CELLS, NEIGHBOURS), common)


def _moduli(given: list[Any]) -> dict[int, Decimal]:
    """Return the factor of each modulus."""
    factors, notation = {}, Notation()
    for text in map(str, given):
        number, has_factor, factor = text.partition("@")
        modulus = notation.whole(number.strip(), "modulus", _HIGHEST)
        if modulus < 2 or modulus in factors:
            raise InputError(f"--mod {text}: each modulus must be at least 2, and be given once")
        factors[modulus] = notation.cost(factor.strip(), "factor") if has_factor else Decimal(1)
    return factors


class Pci(CostedTrade):
    title, nouns = "Cell identities", Nouns("cell", "PCI")

    # From the tables to the instance.

    def read_tables(self, cells: Any, neighbours: Any, mod: Any) -> None:
        self._moduli = _moduli(each_of(self.use_default(mod or None, 3, "mod")))
        self._first = next(iter(self._moduli))
        self._cells = table = self.reader.read(cells, CELLS)
        self._roster, self._sites = cell_roster(table), sites_in(table)
        self._today = [[] if own is None else [own] for own in table.wholes(PCI, _HIGHEST)]
        self._locked = locks(table, self._today, "PCI")
        rows = self.reader.read(neighbours, NEIGHBOURS)
        self._neighbours = own = Neighbours(rows, self._roster, site_names(table), self._first)
        self.notes[:0] = [
            f"read {table.place.name}: {counted(len(table), 'cell')}; "
            f"{sum(map(bool, self._today)):,} on air, {sum(self._locked):,} locked",
            f"read {rows.place.name}: {counted(len(rows), 'row')}; with the sites, "
            f"{counted(len(own.pairs), 'pair')} of neighbours, "
            f"of which {own.is_strict.sum():,} strict",
        ]
        moduli = " and ".join(map(str, self._moduli))
        self.question = (
            f"Without any collision or confusion, minimise the weight of clashes modulo {moduli}, "
            "and then the changes."
        )

    def build(self, allowed: Any) -> None:
        usable = as_channels(self.use_default(allowed, "0-503", "allowed"), "--allowed")
        if not 0 <= usable.highest <= _HIGHEST:
            raise InputError(f"--allowed must list identities from 0 to {_HIGHEST}")
        labels, own = self._roster.labels, self._neighbours
        ones = np.ones(len(labels), np.int64)
        near, further = (np.insert(rows, 2, 1, axis=1) for rows in (own.pairs, own.confusable))
        rules = RulesBuilder(labels, ones.tolist())
        for v, name in enumerate(self._roster.names):
            self.restrict(rules, v, usable, self._today[v] if self._locked[v] else [], name)
        rules.add(Differences(_multiples(own.pairs[own.is_strict], self._first)))
        self.instance = Instance(
            labels,
            Graph(ones, ones, with_edges(near, further)),
            rules.build(),
            complete(self._sites),
            on_air(self._today),
            _costs=with_cheap_moves(self._costs(), self._today),
        )

    def _costs(self) -> Costs:
        own, size = self._neighbours, len(self._roster)
        paid = {w * factor for w in set(own.weights) for factor in self._moduli.values()}
        needed = max(
            (-min(int(cost.normalize().as_tuple().exponent), 0) for cost in paid), default=0
        )
        total = float(sum(own.weights) * sum(self._moduli.values()))
        if (places := min(needed, room_for_costs(total, size))) < needed:
            warn(f"the weights are rounded to {places} places, so that sums fit")
        rows = []
        for modulus, factor in self._moduli.items():
            scaled = {weight: round(weight * factor * 10**places) for weight in set(own.weights)}
            costs = np.array([scaled[weight] for weight in own.weights], dtype=np.int64)
            rows.append(np.column_stack((_multiples(own.pairs, modulus), costs)))
        return replace(Costs.none(size), places=places, differences=paid_rows(np.concatenate(rows)))

    # From a plan to the planner's words.

    def plan_in(self, path: str) -> Plan:
        table = self.reader.read(path, CELLS)
        found = dict(
            zip(self._roster.order_in(table, CELL), table.wholes(PCI, _HIGHEST), strict=True)
        )
        return [[] if (own := found.get(v)) is None else [own] for v in range(len(self._roster))]

    @staticmethod
    def _alike(plan: Plan, pairs: Ints, modulus: int = _HIGHEST + 1) -> list[list[int]]:
        """List the pairs whose identities are equal modulo this."""
        identities = np.array([own[0] if own else -1 for own in plan])[pairs]
        is_alike = (identities >= 0).all(axis=1) & (np.diff(identities)[:, 0] % modulus == 0)
        found: list[list[int]] = pairs[is_alike].tolist()
        return found

    def broken_by(self, plan: Plan) -> Iterator[str]:
        names, own, rules = self._roster.names, self._neighbours, self.instance._rules
        for u, v in self._alike(plan, own.pairs):
            yield f"collision: the neighbours {names[u]} and {names[v]} both have {plan[u][0]}"
        for u, v in self._alike(plan, own.confusable):
            both = f"{names[u]} and {names[v]}"
            yield f"confusion: {both} share a neighbour, and both have {plan[u][0]}"
        for u, v in self._alike(plan, own.pairs[own.is_strict], self._first):
            both = f"{names[u]} on {plan[u][0]} and {names[v]} on {plan[v][0]}"
            if plan[u] != plan[v]:
                yield f"strict clash: {both} are equal modulo {self._first}"
        for v, identity in enumerate(plan):
            if identity and rules and identity[0] not in rules.palette(v):
                yield f"{names[v]} has the PCI {identity[0]}, which is not allowed"
            elif self._locked[v] and identity != self._today[v]:
                yield f"{names[v]} is locked, but has changed"

    @property
    def _is_weighted(self) -> bool:
        return len(self._moduli) > 1 or {*self._neighbours.weights, *self._moduli.values()} != {1}

    def _weight(self, plan: Plan) -> Any:
        loads = self.loads(plan)
        return _plain(loads.costs.amount(loads.total))

    def measures(self, plan: Plan) -> dict[str, object]:
        own = self._neighbours
        figures: dict[str, object] = {
            "collisions": len(self._alike(plan, own.pairs)),
            "confusions": len(self._alike(plan, own.confusable)),
        }
        for modulus in self._moduli:
            name = "clashes" + f" modulo {modulus}" * (len(self._moduli) > 1)
            figures[name] = len(self._alike(plan, own.pairs, modulus))
        if self._is_weighted:
            figures["weight of clashes"] = self._weight(plan)
        return self.with_moves(figures, plan, "changes")

    def achieved(self, result: Outcome, plan: Plan) -> list[str]:
        weight, bound = self._weight(plan), _plain(self.bound_without_moves(result))
        clashes = (
            f"clashes of weight {plain_digits(weight)}"
            if self._is_weighted
            else counted(weight, "clash")
        )
        changes = self.moves_clause(plan, "change")
        if result.status == "optimal":
            proof = "This is proven optimal."
        elif bound >= weight:
            proof = "The clashes are proven least, but fewer changes may do."
        else:
            proof = f"This is not proven optimal; the lower bound is {plain_digits(bound)}."
        return [f"No collision, no confusion and {clashes}{changes}.", proof]

    def table(self, plan: Plan) -> PlanTable:
        labels, before, after = self.instance.labels, self.loads(self.today), self.loads(plan)
        loads = after.by_label(labels, before).values()
        shown: dict[str, list[Any]] = {
            "cell": list(labels),
            "pci": [own[0] if own else None for own in plan],
            "was": [own[0] if own else None for own in self.today],
            "clashes before": [own.before for own in loads],
            "clashes after": [own.after for own in loads],
            "worst neighbour": [own.worst_neighbour for own in loads],
        }
        return PlanTable.of(shown, carried_columns(self._cells, (SITE, LOCKED, *COORDINATES)))

    def map(self, plan: Plan) -> Map:
        loads, identities = self.loads(plan), [str(own[0]) if own else "" for own in plan]
        classes = [f"{own[0] % self._first} mod {self._first}" if own else "" for own in plan]
        links = loads.costs.differences[:, [0, 1, -1]]

        def words(cost: int) -> str:
            return f"a clash of weight {plain_digits(loads.costs.amount(cost))}"

        return map_of(identities, classes, self._sites, links, loads.pairs, words)


def _multiples(pairs: Ints, modulus: int) -> Ints:
    return np.column_stack((pairs, np.tile([0, ENDLESS, modulus], (len(pairs), 1))))


def _plain(amount: Any) -> Any:
    return int(amount) if amount == int(amount) else amount
