"""The independent verifier. It uses nothing of the solver: only the instance's own arrays."""

import numbers
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from .._base.errors import ColoringError, InputError, shorten
from .._base.limits import MAX_COLOR
from .graph import Ints, ranges
from .instance import Instance

_PAIRS_PER_BATCH = 2_000_000


def verify(instance: Instance, colors: Mapping[Any, Iterable[int]]) -> int:
    """Return the span of `colors`, or raise ColoringError naming what it violates."""
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, not {type(instance).__name__}")
    return verify_array(instance, to_array(instance, colors))


def to_array(instance: Instance, colors: Mapping[Any, Iterable[int]]) -> Ints:
    return np.array([color for own in to_lists(instance, colors) for color in own], dtype=np.int64)


def to_lists(instance: Instance, colors: Any) -> list[list[int]]:
    """The colors, vertex by vertex and increasing, once each vertex is seen to have its demand.

    Keys are the labels, or the labels as text, which is how result files hold them.
    """
    if not isinstance(colors, Mapping):
        raise ColoringError("a coloring must map each vertex to its colors")
    lists: list[list[int]] = []
    used: set[Hashable] = set()
    for label, demand in zip(instance.labels, instance.demands, strict=True):
        key = label if label in colors or str(label) in instance._index else str(label)
        own = colors.get(key, ())
        used.add(key)
        if isinstance(own, str | bytes | Mapping) or not isinstance(own, Iterable):
            raise ColoringError(f"the colors of vertex {label} must be a list, not {shorten(own)}")
        own = list(own)
        for color in own:
            whole = type(color) is int or (
                isinstance(color, numbers.Integral) and not isinstance(color, bool)
            )
            if not whole or not 1 <= color <= MAX_COLOR:
                raise ColoringError(
                    f"vertex {label} has the color {shorten(color)}; "
                    "colors are whole numbers from 1 to 2^61"
                )
        if len(own) != demand:
            raise ColoringError(f"vertex {label} needs {demand} colors but has {len(own)}")
        lists.append(sorted(map(int, own)))
    for key in colors:
        if key not in used:
            raise ColoringError(f"the coloring names an unknown vertex, {shorten(key)}")
    return lists


def verify_array(instance: Instance, colors: Ints) -> int:
    """`verify` for a coloring in the form that `to_array` gives."""
    graph, labels = instance._graph, instance.labels
    owner = np.repeat(np.arange(len(graph)), graph.demands)
    if len(colors) != len(owner) or (colors < 1).any():
        raise ColoringError("the coloring does not give each vertex its demand of colors from 1")

    def too_close(first: int, second: int, separation: int) -> ColoringError:
        u, v = labels[owner[first]], labels[owner[second]]
        if owner[first] == owner[second]:
            subject = f"vertex {u} has colors"
        else:
            subject = f"vertices {u} and {v} have colors"
        return ColoringError(
            f"{subject} {colors[first]} and {colors[second]}, "
            f"which must differ by at least {separation}"
        )

    needed = graph.cosite[owner[1:]]
    for slot in np.flatnonzero((owner[1:] == owner[:-1]) & (np.diff(colors) < needed))[:1]:
        raise too_close(slot, slot + 1, needed[slot])

    # Keys order all colors by (vertex, color), so one search finds for each color at one end of
    # an edge the lowest color at the other end that is not far enough below it.
    palette = np.unique(colors)
    keys = owner * (len(palette) + 1) + np.searchsorted(palette, colors)
    starts = np.cumsum(graph.demands) - graph.demands
    work = np.cumsum(graph.demands[graph.edges[:, 0]])
    cuts = np.flatnonzero(np.diff(work // _PAIRS_PER_BATCH))
    for batch in np.split(graph.edges, cuts):
        counts = graph.demands[batch[:, 0]]
        own = ranges(starts[batch[:, 0]], counts)
        other, separation = np.repeat(batch[:, 1], counts), np.repeat(batch[:, 2], counts)
        lowest = np.searchsorted(palette, colors[own] - separation + 1)
        found = np.searchsorted(keys, other * (len(palette) + 1) + lowest)
        found = np.minimum(found, len(keys) - 1)
        close = (owner[found] == other) & (np.abs(colors[found] - colors[own]) < separation)
        for pair in np.flatnonzero(close)[:1]:
            raise too_close(own[pair], found[pair], separation[pair])
    return int(colors.max(initial=0))
