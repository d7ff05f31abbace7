"""Checks the kind `elimination`, which is dynamic programming followed by a search.

Going from the last choice to the first, each is replaced by a *message*: the least that its tables
cost, for each way to pick the earlier choices in them. Some ties are left out of this, which can
only lower a message. Then the choices are picked from the first to the last. A branch costs at
least its entries so far, plus the messages that stand for the choices to come. It is dropped once
that reaches the claim, and no branch may get to the end.

If renaming the options changes no table, every plan has a twin that uses its options in order. Then
only such branches are followed.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._problem.graph import Ints
from ..fields import LimitPassed, Refusal, integers, sequence
from .choices import Choices
from .part import Part

_MAX_ENTRIES = 200_000_000  # of all the tables that are added up
_MAX_SCOPE = 30
_MAX_CHOICES = 2000
_BRANCHES_PER_BATCH = 20_000
_PICKS_IN_ALL = 50_000_000  # a batch waits at each depth, so a deep search gets smaller ones


class _Table(NamedTuple):
    scope: tuple[int, ...]  # increasing; the table has an axis for each of these choices
    entries: Ints

    def at(self, picks: Ints) -> Ints:
        """Look up each column of `picks`, which has a row for each choice."""
        found: Ints = self.entries[tuple(picks[i] for i in self.scope)]
        return found


def require_excess(part: Part, excess: int) -> None:
    choices = Choices(part)
    if len(choices.choices) > _MAX_CHOICES:
        raise LimitPassed(f"its elimination has more than the limit of {_MAX_CHOICES:,} choices")
    options = sum(len(own.costs) for own in choices.choices)
    if options * len(choices.choices) > _PICKS_IN_ALL:
        raise LimitPassed("its elimination has too many options for so many choices")
    if excess > choices.offset:
        _Elimination(part, choices, excess - choices.offset).search()


def _may_rename_options(choices: Choices) -> bool:
    """Swapping the first two options, and rotating all, lead to every renaming."""
    if len({len(own.costs) for own in choices.choices}) > 1 or any(
        own.costs.any() for own in choices.choices
    ):
        return False
    options = list(range(len(choices.choices[0].costs)))
    renamings = (options[1::-1] + options[2:], options[1:] + options[:1])
    return all(
        np.array_equal(table, table[np.ix_(names, names)])
        for table in choices.ties.values()
        for names in renamings
    )


class _Elimination:
    def __init__(self, part: Part, choices: Choices, claim: int) -> None:
        """Every entry and every partial sum is cut off at the claim, so that none can overflow."""
        self._claim, self._deadline = claim, part.remainder.deadline
        self._sizes = [len(choice.costs) for choice in choices.choices]
        if claim > 2**61:
            raise Refusal("its excess is too large for exact sums")
        listed = sequence(part.fields.get("left_out"), "the ties left out", 0, len(choices.ties))
        left_out = {tuple(integers(own, "a tie's choices", 2, len(self._sizes))) for own in listed}
        # Each table is filed under the last choice of its scope.
        self._kept = [[self._table((i,), own.costs)] for i, own in enumerate(choices.choices)]
        self._left_out: list[list[_Table]] = [[] for _ in self._sizes]
        for pair, entries in choices.ties.items():
            filed = self._left_out if pair in left_out else self._kept
            filed[pair[1]].append(self._table(pair, entries))
        self._messages: dict[int, _Table] = {}
        self._may_rename, self._entries_left = _may_rename_options(choices), _MAX_ENTRIES
        for i in reversed(range(len(self._sizes))):
            self._eliminate(i)

    def _table(self, scope: tuple[int, ...], entries: Ints) -> _Table:
        return _Table(scope, np.minimum(entries, self._claim))

    def _eliminate(self, i: int) -> None:
        scope = sorted({j for table in self._kept[i] for j in table.scope})
        self._entries_left -= math.prod(self._sizes[j] for j in scope)
        if self._entries_left < 0 or len(scope) > _MAX_SCOPE:
            raise LimitPassed(f"its tables have more than the limit of {_MAX_ENTRIES:,} entries")
        total = np.zeros([1] * len(scope), dtype=np.int64)
        for table in sorted(self._kept[i], key=lambda table: table.entries.size):
            self._deadline.check()
            shape = [self._sizes[j] if j in table.scope else 1 for j in scope]
            total = np.minimum(total + table.entries.reshape(shape), self._claim)
        self._messages[i] = message = self._table(tuple(scope[:-1]), total.min(axis=-1))
        if message.scope:
            self._kept[message.scope[-1]].append(message)

    def search(self) -> None:
        least = sum(int(own.entries) for own in self._messages.values() if not own.scope)
        waiting: list[tuple[Ints, Ints]] = [
            (np.zeros((0, 1), dtype=np.int64), np.array([least]))
        ] * (least < self._claim)
        batch = min(_BRANCHES_PER_BATCH, _PICKS_IN_ALL // len(self._sizes) ** 2)
        while waiting:
            self._deadline.check()
            picks, bounds = waiting.pop()
            if len(picks) == len(self._sizes):
                raise Refusal("a branch of its search stays below its bound")
            room = max(1, batch // self._sizes[len(picks)])
            if len(bounds) > room:
                waiting.append((picks[:, room:], bounds[room:]))
            picks, bounds = self._extended(picks[:, :room], bounds[:room])
            if len(bounds):
                waiting.append((picks, bounds))

    def _extended(self, picks: Ints, bounds: Ints) -> tuple[Ints, Ints]:
        """Give each branch every option of the next choice, and keep those below the claim."""
        i = len(picks)
        size = self._sizes[i]
        bounds = np.repeat(bounds - self._messages[i].at(picks), size)
        options = np.tile(np.arange(size), picks.shape[1])
        picks = np.vstack((np.repeat(picks, size, axis=1), options))
        for table in (*self._kept[i], *self._left_out[i]):
            bounds = np.minimum(bounds + table.at(picks), self._claim)
        is_open = bounds < self._claim
        if self._may_rename:
            is_open &= options <= picks[:i].max(axis=0, initial=-1) + 1
        return picks[:, is_open], bounds[is_open]
