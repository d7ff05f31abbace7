"""Describes a map, and finds places for cells that have no coordinates."""

import math
from collections.abc import Callable

import numpy as np

from .._problem.costs import Costs, plain_digits
from .._problem.graph import Ints, ranges
from .._problem.sites import Floats, Sites
from .outcome import Outcome
from .presentation import Map, Pair
from .text import channel_list

_MOST_PAIRS = 150  # more lines would hide the cells
_LINKS_PER_CELL = 5  # the strongest; with all, every cell of a dense network is near every other
_PIVOTS = 16
_ASPECT = 1.6

# These are light, so that dark labels can be read on them, and neighbours in the list differ most.
COLOURS = (
    *("#8ecae6", "#ffb703", "#a7d98b", "#f4a6c6", "#c3b1e8", "#ff9770"),
    *("#7fdbca", "#e9e26b", "#b0bec5", "#d9b38c", "#9fb4ff", "#f7c9a9"),
)
NO_COLOUR = "#ffffff"


def map_of(
    marks: list[str],
    classes: list[str],
    sites: Sites | None,
    links: Ints,
    paid: Ints,
    words: Callable[[int], str],
) -> Map:
    """Each cell is labelled by its mark, and coloured by its class. `links` and `paid` have rows
    (cell, cell, weight): the related pairs, and those that cost something."""
    floors = np.array(sites.floors if sites and sites.floors else [""] * len(marks))
    one, other, cost = paid.T
    borne = np.bincount(np.append(one, other), np.tile(cost, 2), len(marks))
    order = np.lexsort((-borne[one] - borne[other], -cost))  # many pairs may cost the same
    paid = paid[order[((one != other) & (floors[one] == floors[other]))[order]]][:_MOST_PAIRS]
    pairs = [Pair(u, v, cost / int(paid[0, 2]), words(cost)) for u, v, cost in paid.tolist()]
    distinct = sorted(set(classes) - {""}, key=lambda name: (len(name), name))
    colours = {name: COLOURS[at % len(COLOURS)] for at, name in enumerate(distinct)}
    return Map(
        marks=marks,
        colours=[colours.get(name, NO_COLOUR) for name in classes],
        legend=colours if len(colours) <= 2 * len(COLOURS) else {},
        points=_layout(len(marks), links) if sites is None else _flattened(sites),
        is_to_scale=sites is not None,
        floors=floors.tolist(),
        worst_pairs=pairs,
    )


def map_of_result(result: Outcome) -> Map | None:
    """A cell shows its lowest channel. The result must know its instance."""
    if (instance := result._instance) is None:
        return None
    plan = [(result.colors or {}).get(label, ()) for label in instance.labels]
    classes = [channel_list(own[:1], result.unit) for own in plan]
    marks = [name + "…" * (len(own) > 1) for name, own in zip(classes, plan, strict=True)]
    costs, edges = instance._costs or Costs.none(len(instance)), instance._graph.edges
    related = instance._rules.related_pairs() if instance._rules else edges[:0, :2]
    links = np.concatenate((edges, costs.of_pairs[:, [0, 1, -1]], np.insert(related, 2, 1, axis=1)))
    paid = np.column_stack(result._paid_by_pair())

    def words(cost: int) -> str:
        return plain_digits(costs.amount(cost))

    return map_of(marks, classes, instance._sites, links, paid, words)


def _flattened(sites: Sites) -> Floats:
    """Degrees of longitude shrink towards the poles."""
    if not sites.is_geographic:
        return sites.points
    shrink = max(0.05, math.cos(math.radians(np.nanmean(sites.points[:, 1]))))
    return np.column_stack((shrink * sites.points[:, 0], sites.points[:, 1]))


def _layout(size: int, links: Ints) -> Floats:
    """This is pivot MDS, by Brandes and Pich, spread over a grid. The layouts of networkx take
    minutes on thousands of cells, and let them overlap."""
    if not size:
        return np.zeros((0, 2))
    both = np.concatenate((links, links[:, [1, 0, 2]]))
    both = both[np.lexsort((-both[:, 2], both[:, 0]))]
    both = both[np.arange(len(both)) - np.searchsorted(both[:, 0], both[:, 0]) < _LINKS_PER_CELL]
    both = np.concatenate((both, both[:, [1, 0, 2]]))
    u, v, _ = both[np.argsort(both[:, 0], kind="stable")].T
    starts, hops = np.searchsorted(u, np.arange(size + 1)), []
    nearest = np.full(size, np.inf)
    pivot = int(np.argmax(np.diff(starts)))
    for _ in range(_PIVOTS):
        hops.append(_hops_from(pivot, starts, v))
        nearest = np.minimum(nearest, hops[-1])
        pivot = int(np.argmax(nearest * np.minimum(np.diff(starts), _LINKS_PER_CELL)))
    squares = np.array(hops).T ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    axes = np.linalg.eigh(centred.T @ centred)[1][:, :-3:-1]
    columns = math.ceil(math.sqrt(_ASPECT * size))
    points = np.zeros((size, 2))
    _spread(centred @ axes, np.arange(size), (range(columns), range(-(-size // columns))), points)
    points[:, 0] += points[:, 1] % 2 / 2  # so that few lines pass through a third cell
    return points


def _hops_from(pivot: int, starts: Ints, targets: Ints) -> Floats:
    """A cell that cannot be reached lies just beyond the farthest."""
    hops, front, count = np.full(len(starts) - 1, -1.0), np.array([pivot]), 0
    while len(front):
        hops[front] = count
        near = targets[ranges(starts[front], starts[front + 1] - starts[front])]
        front, count = np.unique(near[hops[near] < 0]), count + 1
    return np.where(hops < 0, count, hops)


def _spread(places: Floats, cells: Ints, box: tuple[range, range], points: Floats) -> None:
    """Halve the box along its longer side, and divide the cells by where they lie along it."""
    if len(cells) <= 1:
        points[cells] = box[0][len(box[0]) // 2], box[1][len(box[1]) // 2]
        return
    axis = int(len(box[1]) > len(box[0]))
    side, cells = box[axis], cells[np.argsort(places[cells, axis], kind="stable")]
    half = len(side) // 2
    count = round(len(cells) * half / len(side))
    for part, own in ((side[:half], cells[:count]), (side[half:], cells[count:])):
        _spread(places, own, (box[0], part) if axis else (part, box[1]), points)
