"""Rebuilds the formula of some cells on their lists of channels, in the order of docs/proofs.md.

Every plan of the cells satisfies it, with each variable true exactly if what it stands for holds.
"""

from array import array
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..fields import LimitPassed, Refusal
from .argument import Argument
from .cells import Placement
from .scope import Scope

TRUE = 2**31 - 1
FALSE = -TRUE
_MAX_LITERALS = 150_000_000


@dataclass
class _Cell:
    number: int
    channels: list[int]
    first_x: int
    is_loose: bool
    is_optional: bool
    first_rung: int | None = None  # of its ladder, if it has one
    blocks: dict[tuple[int, int], int] = field(default_factory=dict)  # by level and first index

    def x_at(self, channel: int) -> int:
        index = bisect_left(self.channels, channel)
        return self.first_x + index if self.channels[index : index + 1] == [channel] else FALSE

    def uses(self) -> Iterator[tuple[int, int]]:
        """Pair each variable of the cell with the channel that it stands for."""
        return enumerate(self.channels, self.first_x)

    def at_least(self, index: int) -> int:
        """An optional cell that is unserved is beyond its last channel."""
        assert self.first_rung is not None
        if index == 0:
            return TRUE
        return (
            self.first_rung + index - 1 if index < len(self.channels) + self.is_optional else FALSE
        )


class Formula:
    def __init__(self, argument: Argument, scope: Scope, twins: dict[int, int]) -> None:
        """`twins` has, for a channel, the one that is used whenever it is."""
        cells, objective, separations = argument.cells, argument.objective, scope.separations()
        self._cells, self._separations, self._deadline = cells, separations, argument.deadline
        self._literals, self._num_variables = array("i"), 0
        self._is_used: dict[int, int] = {}  # the variable of each class, by its lowest channel
        self._twins = twins
        self.soft: Counter[int] = Counter()  # the objective counts those that are false
        required = {cell for cell in cells.required() if cells.duplex[cell]}
        self._members = {
            number: _Cell(
                number,
                channels,
                first_x=self._allocate(len(channels)),
                is_loose=number in scope.loose,
                is_optional=objective.is_partial and number not in required,
            )
            for number, channels in zip(scope.members, scope.lists(), strict=True)
        }
        for cell in self._members.values():
            self._add_demand(cell)
            if objective.counts_changes:
                self._add_surplus(cell)
        for u, cell in self._members.items():
            for v, separation in sorted(separations[u].items()):
                if v > u:
                    shorter, longer = sorted(
                        (cell, self._members[v]), key=lambda end: len(end.channels)
                    )
                    self._add_separation(shorter, longer, separation)
                    if shorter.first_rung and longer.first_rung and separation > 1:
                        self._add_separation(longer, shorter, separation)
        for cell in self._members.values():
            self._add_duplex(cell)
            self._add_conflicts(cell)
        if objective.counts_channels:
            self._add_channel_uses()

    def clauses(self) -> Iterator[list[int]]:
        clause: list[int] = []
        for literal in self._literals:
            if literal:
                clause.append(literal)
            else:
                yield clause
                clause = []

    def take_core(self, core: list[int], with_counter: bool) -> None:
        """Charge for an unsatisfiable core, in which one soft literal is false. The outputs of its
        counter count the further ones."""
        if not core or Counter(core) - self.soft:
            raise Refusal("a core has a literal that is not soft, or that an earlier core has used")
        self.soft -= Counter(core)
        if with_counter and len(core) > 1:
            self.soft.update(self._count(core, len(core) - 1))

    def require_true(self, least: int) -> None:
        """Require that at least this many soft literals hold. The formula is then no longer a
        relaxation."""
        literals = [literal for literal in self.soft.elements() if literal != FALSE]
        if not 1 <= least <= len(literals):
            raise Refusal("least_true must be from 1 to the number of soft literals")
        self._add(self._count(literals, least)[-1])

    def forbid(self, nogood: list[Placement]) -> None:
        """A fixed placement is always made, so the clause leaves it out."""
        self._check_limits()
        free = [(v, channel) for v, channel in nogood if channel not in self._cells.fixed[v]]
        uses = [self._members[v].x_at(c) if v in self._members else FALSE for v, c in free]
        if FALSE in uses:
            raise Refusal("a nogood has a placement that is neither fixed nor in the formula")
        self._add(*(-x for x in uses))

    def require_order(self, lower: int, higher: int) -> None:
        """These members have ladders on the same list."""
        self._check_limits()
        one, other = self._members[lower], self._members[higher]
        for index in range(1, len(one.channels)):
            self._add(-one.at_least(index), other.at_least(index))

    def require_cover(self, clique: list[int]) -> None:
        """Require that one of these members is on each class of channels that is used."""
        self._check_limits()
        users: dict[int, list[int]] = {channel: [] for channel in self._is_used}
        for cell in clique:
            for x, channel in self._members[cell].uses():
                if self._class_of(channel) not in users:
                    raise Refusal("a cell of a clique could use a channel that costs nothing")
                users[self._class_of(channel)].append(x)
        for channel, is_used in self._is_used.items():
            self._add(-is_used, *users[channel])

    def _class_of(self, channel: int) -> int:
        return min(channel, self._twins.get(channel, channel))

    def _allocate(self, count: int = 1) -> int:
        self._num_variables += count
        return self._num_variables - count + 1

    def _add(self, *literals: int) -> None:
        if TRUE not in literals:
            self._literals.extend(
                [literal for literal in literals if literal != FALSE]
                if FALSE in literals
                else literals
            )
            self._literals.append(0)

    def _check_limits(self) -> None:
        self._deadline.check()
        if len(self._literals) > _MAX_LITERALS:
            raise LimitPassed(f"its formula is above the limit of {_MAX_LITERALS:,} literals")

    def _add_demand(self, cell: _Cell) -> None:
        self._check_limits()
        demand, cosite, size = (
            self._cells.left(cell.number),
            self._cells.cosite[cell.number],
            len(cell.channels),
        )
        if demand == 1 and size and not cell.is_loose:
            return self._add_ladder(cell)
        for index, (x, channel) in enumerate(cell.uses()):
            self._exclude(x, cell, index + 1, bisect_left(cell.channels, channel + cosite))
        if not cell.is_loose:
            served = self._count([x for x, _ in cell.uses()], demand, cell.channels, cosite)
            served += [FALSE] * (demand - len(served))
            self.soft.update(served) if cell.is_optional else self._add(served[-1])
        return None

    def _add_ladder(self, cell: _Cell) -> None:
        cell.first_rung = self._allocate(len(cell.channels) - 1 + cell.is_optional)
        for index, (x, _) in enumerate(cell.uses()):
            here, above = cell.at_least(index), cell.at_least(index + 1)
            self._add(-above, here)
            self._add(-x, here)
            self._add(-x, -above)
            self._add(-here, above, x)
        if cell.is_optional:
            self.soft[-cell.at_least(len(cell.channels))] += 1

    def _add_surplus(self, cell: _Cell) -> None:
        """Each current channel is soft, and a cell cannot keep more of them than its demand."""
        kept = [x for x, channel in cell.uses() if channel in self._cells.current[cell.number]]
        self.soft.update(kept)
        if (surplus := len(kept) - self._cells.left(cell.number)) > 0:
            self._add(self._count([-x for x in kept], surplus)[-1])

    def _add_separation(self, cell: _Cell, other: _Cell, separation: int) -> None:
        self._check_limits()
        for x, channel in cell.uses():
            begin = bisect_left(other.channels, channel - separation + 1)
            self._exclude(x, other, begin, bisect_left(other.channels, channel + separation))

    def _add_duplex(self, cell: _Cell) -> None:
        for partner, distance in self._cells.duplex[cell.number]:
            other = self._members.get(partner)
            if other and not other.is_loose and not cell.is_loose:
                for x, channel in cell.uses():
                    self._add(
                        -x,
                        other.x_at(channel - distance),
                        other.x_at(channel + distance) if distance else FALSE,
                    )

    def _add_conflicts(self, cell: _Cell) -> None:
        """Add each conflict once, from its lower end, unless a separation says as much."""
        self._check_limits()
        u = cell.number
        for x, a in cell.uses():
            for v, b in sorted(self._cells.conflicts.get((u, a), ())):
                separation = self._cells.cosite[u] if u == v else self._separations[u].get(v, 0)
                if (v, b) > (u, a) and v in self._members and abs(a - b) >= separation:
                    self._add(-x, -self._members[v].x_at(b))

    def _add_channel_uses(self) -> None:
        users: dict[int, list[int]] = {}
        fixed = self._cells.fixed_channels()
        for cell in self._members.values():
            for x, channel in cell.uses():
                if fixed.isdisjoint((channel, self._twins.get(channel, channel))):
                    users.setdefault(self._class_of(channel), []).append(x)
        for channel in sorted(users):
            is_used = self._is_used[channel] = self._allocate()
            for x in users[channel]:
                self._add(-x, is_used)
            self.soft[-is_used] += 1

    def _exclude(self, literal: int, cell: _Cell, begin: int, end: int) -> None:
        """If the literal is true, the cell has none of its channels begin..end-1."""
        if end - begin > 1 and cell.first_rung is not None:
            self._add(-literal, -cell.at_least(begin), cell.at_least(end))
        elif end > begin:
            level = (end - begin).bit_length() - 1
            for first in sorted({begin, end - 2**level}):
                self._add(-literal, -self._block(cell, level, first))

    def _block(self, cell: _Cell, level: int, first: int) -> int:
        """Return a literal that is true if the cell has one of the 2^level channels from this index
        on."""
        if level == 0:
            return cell.first_x + first
        if (level, first) not in cell.blocks:
            halves = [
                self._block(cell, level - 1, start) for start in (first, first + 2 ** (level - 1))
            ]
            both = cell.blocks[level, first] = self._allocate()
            for half in halves:
                self._add(-half, both)
        return cell.blocks[level, first]

    def _count(
        self, literals: list[int], most: int, channels: list[int] | None = None, cosite: int = 1
    ) -> list[int]:
        """Return literals that say that at least 1, 2, ... of these are true, up to `most` or to as
        many as can be."""
        if len(literals) <= 1:
            return list(literals)
        middle = len(literals) // 2
        left = self._count(literals[:middle], most, channels and channels[:middle], cosite)
        right = self._count(literals[middle:], most, channels and channels[middle:], cosite)
        size = min(most, len(left) + len(right))
        if channels:
            size = min(size, (channels[-1] - channels[0]) // cosite + 1)
        if size > 100:
            self._check_limits()
        sums = []
        for k in range(1, size + 1):
            sums.append(self._allocate())
            # With at most i on the left, at least k - i are on the right.
            for i in range(max(0, k - 1 - len(right)), min(k - 1, len(left)) + 1):
                self._add(
                    -sums[-1],
                    left[i] if i < len(left) else FALSE,
                    right[k - i - 1] if k - i <= len(right) else FALSE,
                )
        return sums
