"""Collects costs as readers and `Instance.restrict` meet them, and scales them to integers."""

import numbers
from array import array
from collections.abc import Callable, Hashable, Iterable, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from functools import reduce
from itertools import compress

import numpy as np

from .._base.errors import InputError, shorten
from .._base.limits import MAX_COST, MAX_COST_PLACES, MAX_EDGES, MAX_TOTAL_COST
from .._base.notices import listed, warn
from .channels import Run
from .costs import Amount, Costs
from .graph import Graph, Ints

_EXACT = Context(prec=60)  # the default of 28 digits would round a large cost with many places
_FREE = Decimal(0)


def as_cost(value: object, what: str, limit: int = MAX_COST) -> Decimal:
    """Check a Python number. A float counts as its shortest decimal."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise InputError(f"{what} must be a number, not {shorten(value)}")
    if isinstance(value, Fraction):
        value = _EXACT.divide(value.numerator, value.denominator)
    cost = Decimal(value) if isinstance(value, int | Decimal) else Decimal(str(value))
    if not cost.is_finite():
        raise InputError(f"{what} must be a finite number, not {shorten(value)}")
    if cost < 0:
        raise InputError(f"{what} must not be negative, but is {shorten(value)}")
    if cost > limit:
        raise InputError(f"{what} is {shorten(value)}, above the limit of {limit:,}")
    return cost


class CostsBuilder:
    """Every entry adds to those before it. A row holds the number of its cost, which is its place
    in one list of exact amounts."""

    def __init__(self, locate: Callable[[int], str] = lambda line: "") -> None:
        self._locate = locate
        self._costs: list[Amount] = []
        self._numbers: dict[Amount, int] = {}  # lets `_number` give equal costs one number
        self._soft, self._of_channels, self._of_moves = array("q"), array("q"), array("q")
        self._differences = array("q")
        self._rising = array("q")  # rows (u, v, line, cost) where equal channels cost less

    def __bool__(self) -> bool:
        return bool(self._costs)

    def _number(self, cost: Amount) -> int:
        number = self._numbers.setdefault(cost, len(self._costs))
        if number == len(self._costs):
            self._costs.append(cost)
        return number

    def _append_positive(self, costs: Sequence[Decimal]) -> Ints:
        """Append the positive costs to the list, and return each cost's number, or -1 if it is not
        positive. Hashing a Decimal is so slow that looking for repeats would not pay."""
        is_positive = [cost > _FREE for cost in costs]
        own_numbers = len(self._costs) + np.cumsum(is_positive, dtype=np.int64) - 1
        self._costs += compress(costs, is_positive)
        return np.where(is_positive, own_numbers, -1)

    def add_soft(self, u: int, v: int, distance: int, cost: Amount, line: int = 0) -> None:
        self._soft.extend((u, v, distance, self._number(cost)))
        if len(self._soft) > 4 * MAX_EDGES:
            limit = f"the limit of {MAX_EDGES:,} soft separations"
            raise InputError(f"{self._locate(line)}more than {limit}")

    def add_soft_rows(self, rows: Ints, cost: Amount) -> None:
        """Add rows (u, v, distance) that all have one cost."""
        self._soft.frombytes(
            np.column_stack((rows, np.full(len(rows), self._number(cost)))).tobytes()
        )

    def add_co_and_adjacent(
        self, u: int, v: int, co: Decimal, adjacent: Decimal, line: int
    ) -> None:
        if co > adjacent:
            self.add_soft(u, v, 1, _EXACT.subtract(co, adjacent), line)
        elif co < adjacent and u != v:
            self._rising.extend((u, v, line, self._number(_EXACT.subtract(adjacent, co))))
        if adjacent:
            self.add_soft(u, v, 2, adjacent, line)

    def add_co_and_adjacent_rows(
        self, rows: Ints, co: Sequence[Decimal], adjacent: Sequence[Decimal]
    ) -> None:
        """Do the same for rows (u, v, line, the number of its costs) of different cells."""
        falls = list(map(_EXACT.subtract, co, adjacent))
        u, v, lines, which = rows.T
        for table, third, costs in (
            (self._soft, np.full(len(u), 1), falls),
            (self._rising, lines, list(map(_EXACT.minus, falls))),
            (self._soft, np.full(len(u), 2), adjacent),
        ):
            paid = np.column_stack((u, v, third, self._append_positive(costs)[which]))
            table.frombytes(paid[paid[:, 3] >= 0].tobytes())
        if len(self._soft) > 4 * MAX_EDGES:
            raise InputError(
                f"{self._locate(0)}more than the limit of {MAX_EDGES:,} soft separations"
            )

    def add_differences(self, u: int, v: int, distances: Iterable[Run], cost: Amount) -> None:
        for run in distances:
            self._differences.extend((u, v, *run, self._number(cost)))
        if len(self._differences) > 6 * MAX_EDGES:
            raise InputError(
                f"{self._locate(0)}more than the limit of {MAX_EDGES:,} soft differences"
            )

    def add_channel(self, v: int, channel: int, cost: Amount) -> None:
        self._of_channels.extend((v, channel, self._number(cost)))

    def add_move(self, v: int, cost: Amount) -> None:
        self._of_moves.extend((v, self._number(cost)))

    def add_all(self, costs: Costs) -> None:
        for table, rows in (
            (self._soft, costs.soft),
            (self._differences, costs.differences),
            (self._of_channels, costs.of_channels),
            (self._of_moves, np.column_stack((np.arange(len(costs.of_moves)), costs.of_moves))),
        ):
            distinct, which = np.unique(rows[:, -1], return_inverse=True)
            known = [self._number(costs.amount(scaled)) for scaled in distinct.tolist()]
            table.frombytes(
                np.column_stack((rows[:, :-1], np.array(known, np.int64)[which])).tobytes()
            )

    def renumber(self, new_numbers: Sequence[int]) -> None:
        new = np.array(new_numbers, dtype=np.int64)
        for table, width, cells in self._tables():
            ends = _rows(table, width)[:, :cells]
            ends[:] = new[ends]

    def _tables(self) -> list[tuple["array[int]", int, int]]:
        """List each table with its width, and how many of its first columns are cells."""
        return [
            (self._soft, 4, 2),
            (self._of_channels, 3, 1),
            (self._of_moves, 2, 1),
            (self._rising, 4, 2),
            (self._differences, 6, 2),
        ]

    def build(self, labels: Sequence[Hashable], graph: Graph) -> Costs | None:
        """Return None if nothing costs anything."""
        if not self:
            return None
        filled = (_rows(table, width) for table, width, _ in self._tables())
        soft, of_channels, of_moves, rising, differences = filled
        self._warn_of_void_rows(labels, soft)
        soft, differences = _lower_cell_first(soft[soft[:, 2] > 0]), _lower_cell_first(differences)
        of_pairs = np.concatenate((soft[:, [0, 1, -1]], differences[:, [0, 1, -1]]))
        places = self._places(graph, of_pairs, of_channels, of_moves)
        scaled = np.array([round(_EXACT.scaleb(cost, places)) for cost in self._costs], np.int64)
        by_cell = np.zeros(len(graph), dtype=np.int64)
        np.add.at(by_cell, of_moves[:, 0], scaled[of_moves[:, 1]])
        soft = self._less_rises(_summed(soft, scaled), rising, scaled, labels, graph)
        tables = [soft, _summed(of_channels, scaled), by_cell, _summed(differences, scaled)]
        values = [table[:, -1] if table.ndim == 2 else table for table in tables]
        while places and not any((own % 10).any() for own in values):  # 0.5 + 0.5 is whole
            places -= 1
            for own in values:
                own //= 10
        for table in tables:
            table.flags.writeable = False
        costs = Costs(places, *tables)
        return costs if costs.names() else None

    def _warn_of_void_rows(self, labels: Sequence[Hashable], soft: Ints) -> None:
        rows = soft[soft[:, 2] == 0].tolist()
        if void := [(u, v) for u, v, _, number in rows if self._costs[number] > 0]:
            pairs = listed(f"{labels[u]} and {labels[v]}" for u, v in void)
            warn(
                f"{self._locate(0)}the separation is 0 for {pairs}, so its cost is never paid; a "
                "separation of 1 charges for equal channels"
            )

    def _less_rises(
        self, soft: Ints, rising: Ints, scaled: Ints, labels: Sequence[Hashable], graph: Graph
    ) -> Ints:
        """Where adjacent channels cost more in one direction, the other must make up for that,
        unless equal channels are forbidden."""
        keys = soft[:, 0] * len(graph) + soft[:, 1]
        for u, v, line, number in rising.tolist():
            if graph.separation(u, v):
                continue
            at = np.searchsorted(keys, min(u, v) * len(graph) + max(u, v))
            if (
                soft[at : at + 1, :3].tolist() != [[min(u, v), max(u, v), 1]]
                or soft[at, 3] < scaled[number]
            ):
                raise InputError(
                    f"{self._locate(line)}adjacent channels of {shorten(labels[u])} and "
                    f"{shorten(labels[v])} cost more than equal ones, which no separation forbids"
                )
            soft[at, 3] -= scaled[number]
        paid: Ints = soft[soft[:, 3] > 0]
        return paid

    def _places(self, graph: Graph, of_pairs: Ints, of_channels: Ints, of_moves: Ints) -> int:
        """Choose the decimal places, so that the dearest plan that is thinkable still fits."""
        sizes = np.array([float(cost) for cost in self._costs])
        demands = np.maximum(graph.demands, 1).astype(np.float64)
        worst = float(sizes[of_pairs[:, 2]] @ (demands[of_pairs[:, 0]] * demands[of_pairs[:, 1]]))
        worst += sizes[of_channels[:, 2]].sum() + sizes[of_moves[:, 1]] @ demands[of_moves[:, 0]]
        if worst > MAX_TOTAL_COST:
            limit = f"the limit of {MAX_TOTAL_COST:.0e}"
            raise InputError(f"{self._locate(0)}the costs can add up to more than {limit}")
        needed = _most_places(self._costs)
        places = min(needed, MAX_COST_PLACES)
        while worst * 10**places > MAX_TOTAL_COST:
            places -= 1
        if places < needed:
            warn(f"{self._locate(0)}the costs are rounded to {places} places, so that sums fit")
        return places


def _most_places(costs: Iterable[Amount]) -> int:
    """Return the most decimal places that any cost needs, without its trailing zeros.

    A sum of Decimals keeps that many. Where it has to be rounded, it still has far more than
    `MAX_COST_PLACES`.
    """
    total = reduce(_EXACT.add, map(_EXACT.normalize, costs), _FREE)
    return max(0, -int(total.as_tuple().exponent))


def _lower_cell_first(rows: Ints) -> Ints:
    return np.column_stack((np.sort(rows[:, :2], axis=1), rows[:, 2:]))


def _rows(table: "array[int]", width: int) -> Ints:
    return np.frombuffer(table, dtype=np.int64).reshape(-1, width)


def _summed(rows: Ints, scaled: Ints) -> Ints:
    """Sort the rows, look up the costs in their last column, and add up those of equal rows."""
    rows = rows[np.lexsort(rows.T[-2::-1])]
    starts = np.flatnonzero(np.diff(rows[:, :-1], axis=0, prepend=-1).any(axis=1))
    totals = np.add.reduceat(scaled[rows[:, -1]], starts) if len(rows) else rows[:, -1]
    summed: Ints = np.column_stack((rows[starts, :-1], totals))[totals > 0]
    return summed
