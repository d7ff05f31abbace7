"""Takes the fixed channels out of a network. Every plan holds them, so a channel that breaks a
separation or a pair rule with one of them is of no use to its cell."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from .._problem.graph import Bools, Ints
from .._problem.rules import Rules
from .fields import Deadline
from .rules import tests_of
from .rules.kind import PairRule


def _are_near(separation: int, a: Ints, b: Ints) -> Bools:
    are_near: Bools = abs(a - b) < separation
    return are_near


def _is_banned(rule: PairRule, end: int, fixed: int, channels: Ints) -> Bools:
    """`fixed` is a channel at this end of the rule, and `channels` are at the other."""
    own = np.array(fixed)
    is_banned = rule.forbids(channels, own) if end else rule.forbids(own, channels)
    return is_banned & (channels != fixed) if rule.u == rule.v else is_banned


class FixedChannels:
    def __init__(self, edges: Ints, cosite: Ints, rules: Rules, deadline: Deadline) -> None:
        self._deadline = deadline
        self.of: list[list[int]] = [[] for _ in cosite]  # by cell
        for v, channel in rules.fixed.tolist():
            self.of[v].append(channel)
        self._bans: dict[int, list[Callable[[Ints], Bools]]] = defaultdict(list)
        for rule in self._rules_at_fixed_cells(edges, cosite, rules):
            deadline.check()
            for end, (own, other) in enumerate(((rule.u, rule.v), (rule.v, rule.u))):
                self._bans[other] += [partial(_is_banned, rule, end, c) for c in self.of[own]]

    def _rules_at_fixed_cells(self, edges: Ints, cosite: Ints, rules: Rules) -> Iterator[PairRule]:
        has_fixed = np.array(list(map(bool, self.of)), dtype=np.bool_)
        for v in np.flatnonzero(has_fixed).tolist():
            yield PairRule(v, v, partial(_are_near, int(cosite[v])))
        for u, v, separation in edges[has_fixed[edges[:, :2]].any(axis=1)].tolist():
            yield PairRule(u, v, partial(_are_near, separation))
        for test in tests_of(rules):
            yield from test.pair_rules(lambda u, v: has_fixed[u] | has_fixed[v])

    def agreeing(self, cell: int, channels: Ints) -> Ints:
        """Keep the channels that go with every fixed one, other than themselves."""
        for is_banned in self._bans.get(cell, ()):
            self._deadline.check()
            channels = channels[~is_banned(channels)]
        return channels

    def free(self, cell: int, channels: Ints) -> Ints:
        """Keep the channels that the cell could take beside its fixed ones."""
        channels = self.agreeing(cell, channels)
        return channels[~np.isin(channels, self.of[cell])] if self.of[cell] else channels
