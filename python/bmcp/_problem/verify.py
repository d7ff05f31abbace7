"""The independent verifier. It uses nothing of the solver: only the instance's own arrays."""

import numpy as np

from .._base.errors import ColoringError
from .graph import Bools, Ints, ranges
from .instance import Instance
from .plan import UNSERVED
from .rules import Rules
from .units import with_unit

_PAIRS_PER_BATCH = 2_000_000


def verify_array(instance: Instance, colors: Ints, partial: bool = False) -> int:
    """The span of a plan in the form that `to_array` gives, or a ColoringError naming what it
    violates. A `partial` plan may leave demand unserved."""
    graph = instance._graph
    owner = np.repeat(np.arange(len(graph)), graph.demands)
    if partial and len(colors) == len(owner):
        owner, colors = owner[colors != UNSERVED], colors[colors != UNSERVED]
    if len(colors) != len(owner) or (colors < (0 if instance._rules else 1)).any():
        raise ColoringError("the plan does not give each cell its demand of channels")
    plan = _Plan(instance, owner, colors)
    plan.require_cosite_separations()
    plan.require_separations()
    if rules := instance._rules:
        plan.require_usable_channels(rules)
        plan.require_fixed_channels(rules)
        plan.require_duplex_distances(rules)
        plan.require_no_conflicts(rules)
    return int(colors.max(initial=0))


class _Plan:
    def __init__(self, instance: Instance, owner: Ints, colors: Ints) -> None:
        self._graph, self._labels = instance._graph, instance.labels
        self._owner, self._colors, self._unit = owner, colors, instance.unit
        self._counts = np.bincount(owner, minlength=len(instance))
        self._starts = np.cumsum(self._counts) - self._counts
        # Without counts, numpy would import its masked arrays, which slows every start.
        self._distinct = np.unique(colors, return_counts=True)[0]
        self._keys = self._key(owner, colors)

    def _shown(self, channel: int) -> str:
        return with_unit(int(channel), self._unit)

    def _key(self, vertices: Ints, colors: Ints) -> Ints:
        """Orders by vertex, then by color."""
        keys: Ints = vertices * (len(self._distinct) + 1) + np.searchsorted(self._distinct, colors)
        return keys

    def _first_slot_from(self, vertices: Ints, colors: Ints) -> Ints:
        """Of each vertex, the lowest slot with at least that color; else some other slot."""
        slots: Ints = np.searchsorted(self._keys, self._key(vertices, colors))
        return np.minimum(slots, len(self._keys) - 1)

    def _uses(self, vertices: Ints, colors: Ints) -> Bools:
        if not len(self._keys):
            return np.zeros(len(vertices), dtype=np.bool_)
        slots = self._first_slot_from(vertices, colors)
        return np.logical_and(self._owner[slots] == vertices, self._colors[slots] == colors)  # type: ignore[no-any-return]

    def _too_close(self, first: int, second: int, separation: int) -> ColoringError:
        u, v = self._owner[first], self._owner[second]
        subject = f"cells {self._labels[u]} and {self._labels[v]} have"
        if u == v:
            subject = f"cell {self._labels[u]} has"
        return ColoringError(
            f"{subject} channels {self._shown(self._colors[first])} and "
            f"{self._shown(self._colors[second])}, which must differ by at least "
            f"{self._shown(separation)}"
        )

    def require_cosite_separations(self) -> None:
        owner = self._owner
        needed = self._graph.cosite[owner[1:]]
        for slot in np.flatnonzero((owner[1:] == owner[:-1]) & (np.diff(self._colors) < needed))[
            :1
        ]:
            raise self._too_close(slot, slot + 1, needed[slot])

    def require_separations(self) -> None:
        """For each color at one end of an edge, looks at the lowest color at the other end that is
        not far enough below it."""
        colors, edges = self._colors, self._graph.edges
        cuts = np.flatnonzero(np.diff(np.cumsum(self._counts[edges[:, 0]]) // _PAIRS_PER_BATCH))
        for batch in np.split(edges, cuts):
            counts = self._counts[batch[:, 0]]
            own = ranges(self._starts[batch[:, 0]], counts)
            other, separation = np.repeat(batch[:, 1], counts), np.repeat(batch[:, 2], counts)
            found = self._first_slot_from(other, colors[own] - separation + 1)
            close = (self._owner[found] == other) & (
                np.abs(colors[found] - colors[own]) < separation
            )
            for pair in np.flatnonzero(close)[:1]:
                raise self._too_close(own[pair], found[pair], separation[pair])

    def require_usable_channels(self, rules: Rules) -> None:
        numbers = rules.palette_of[self._owner]
        order = np.argsort(numbers, kind="stable")
        groups = np.split(order, np.searchsorted(numbers[order], np.arange(1, len(rules.palettes))))
        for palette, slots in zip(rules.palettes, groups, strict=True):
            for slot in slots[~palette.holds(self._colors[slots])][:1]:
                channel = int(self._colors[slot])
                cause = "blocked" if channel in palette.blocked else "not allowed"
                label = self._labels[self._owner[slot]]
                raise ColoringError(
                    f"cell {label} has the channel {self._shown(channel)}, which is {cause} for it"
                )

    def require_fixed_channels(self, rules: Rules) -> None:
        for v, channel in rules.fixed[~self._uses(rules.fixed[:, 0], rules.fixed[:, 1])][:1]:
            label = self._labels[v]
            raise ColoringError(f"cell {label} lacks its fixed channel {self._shown(channel)}")

    def require_duplex_distances(self, rules: Rules) -> None:
        channel = np.full(len(self._counts), UNSERVED)
        channel[self._owner] = self._colors
        u, v, distance = rules.duplex.T
        is_apart = (self._counts[u] * self._counts[v] > 0) & (
            abs(channel[u] - channel[v]) == distance
        )
        for at in np.flatnonzero(~is_apart & (self._counts[u] + self._counts[v] > 0))[:1]:
            raise ColoringError(
                f"the duplex pair {self._labels[u[at]]} and {self._labels[v[at]]} must be served "
                f"together, exactly {self._shown(distance[at])} apart"
            )

    def require_no_conflicts(self, rules: Rules) -> None:
        rows = rules.conflicts[self._uses(rules.conflicts[:, 0], rules.conflicts[:, 1])]
        for u, a, v, b in rows[self._uses(rows[:, 2], rows[:, 3])][:1]:
            raise ColoringError(
                f"cell {self._labels[u]} on channel {self._shown(a)} conflicts with "
                f"{self._labels[v]} on {self._shown(b)}"
            )
