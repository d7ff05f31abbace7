"""The independent verifier. It uses nothing of the solver: only the instance's own arrays."""

from collections.abc import Iterator

import numpy as np

from .._base.errors import ColoringError
from .graph import Graph, Ints, ranges
from .instance import Instance
from .placed import Placed
from .plan import UNSERVED
from .rules import Rules

_PAIRS_PER_BATCH = 2_000_000


def verify_array(instance: Instance, colors: Ints, partial: bool = False) -> int:
    """Return the span of a plan in the form that `to_array` gives, or raise a ColoringError that
    names what it violates. A `partial` plan may leave demand unserved."""
    graph = instance._graph
    owners = np.repeat(np.arange(len(graph)), graph.demands)
    if partial and len(colors) == len(owners):
        owners, colors = owners[colors != UNSERVED], colors[colors != UNSERVED]
    if len(colors) != len(owners) or (colors < (0 if instance._rules else 1)).any():
        raise ColoringError("the plan does not give each cell its demand of channels")
    for fault in faults(instance, Placed(owners, colors, instance.labels, instance.unit)):
        raise ColoringError(fault)
    return int(colors.max(initial=0))


def faults(instance: Instance, placed: Placed) -> Iterator[str]:
    yield from _broken_cosite_separations(instance._graph, placed)
    yield from _broken_separations(instance._graph, placed)
    if rules := instance._rules:
        yield from _broken_lists(rules, placed)
        for kind in rules.kinds.values():
            yield from (violation.words for violation in kind.violations(placed))


def _too_close(placed: Placed, first: int, second: int, separation: int) -> str:
    (u, a), (v, b), labels = placed.at(first), placed.at(second), placed.labels
    cell = placed.nouns.cell
    subject = f"{cell} {labels[u]} has" if u == v else f"{cell}s {labels[u]} and {labels[v]} have"
    return (
        f"{subject} {placed.nouns.channels} {placed.shown(a)} and {placed.shown(b)}, which must "
        f"differ by at least {placed.shown(separation)}"
    )


def _broken_cosite_separations(graph: Graph, placed: Placed) -> Iterator[str]:
    needed = graph.cosite[placed.owners[1:]]
    is_close = (np.diff(placed.owners) == 0) & (np.diff(placed.channels) < needed)
    for slot in np.flatnonzero(is_close).tolist():
        yield _too_close(placed, slot, slot + 1, needed[slot])


def _broken_separations(graph: Graph, placed: Placed) -> Iterator[str]:
    """For each channel at one end of an edge, look at the lowest channel at the other end that is
    not far enough below it."""
    channels, edges = placed.channels, graph.edges
    cuts = np.flatnonzero(np.diff(np.cumsum(placed.counts[edges[:, 0]]) // _PAIRS_PER_BATCH))
    for batch in np.split(edges, cuts):
        counts = placed.counts[batch[:, 0]]
        own = ranges(placed.starts[batch[:, 0]], counts)
        other, separation = np.repeat(batch[:, 1], counts), np.repeat(batch[:, 2], counts)
        found = placed.first_slot_from(other, channels[own] - separation + 1)
        is_near = np.abs(channels[found] - channels[own]) < separation
        for pair in np.flatnonzero((placed.owners[found] == other) & is_near):
            yield _too_close(placed, own[pair], found[pair], separation[pair])


def _broken_lists(rules: Rules, placed: Placed) -> Iterator[str]:
    (cell, noun), numbers = placed.nouns, rules.palette_of[placed.owners]
    order = np.argsort(numbers, kind="stable")
    groups = np.split(order, np.searchsorted(numbers[order], np.arange(1, len(rules.palettes))))
    for palette, slots in zip(rules.palettes, groups, strict=True):
        for v, channel in map(placed.at, slots[~palette.holds(placed.channels[slots])]):
            cause = "blocked" if channel in palette.blocked else "not allowed"
            shown = placed.shown(channel)
            yield f"{cell} {placed.labels[v]} has the {noun} {shown}, which is {cause} for it"
    for v, channel in rules.fixed[~placed.uses(rules.fixed[:, 0], rules.fixed[:, 1])]:
        yield f"{cell} {placed.labels[v]} lacks its fixed {noun} {placed.shown(channel)}"
