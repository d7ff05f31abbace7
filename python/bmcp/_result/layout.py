"""Finds places on a map for cells that have no coordinates."""

import math

import numpy as np

from .._problem.graph import Floats, Ints, ranges

_LINKS_PER_CELL = 5  # the strongest; with all, every cell of a dense network is near every other
_PIVOTS = 16  # more hardly change the picture
_ASPECT = 1.6  # about that of a screen


def layout_of(size: int, links: Ints) -> Floats:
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
