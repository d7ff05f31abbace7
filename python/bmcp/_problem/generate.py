"""Families of test instances."""

import math
import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

from .._base.errors import InputError
from .builder import GraphBuilder
from .instance import Instance

# kind: (squared range of interference, largest demand), after the headers of Trick's GEOM files
GEOMETRIC_KINDS = {"sparse": (5_000_000, 10), "a": (10_000_000, 10), "b": (10_000_000, 3)}
_SIDE = 10_000
_VERTICES_PER_SQUARE = 120

# The Philadelphia benchmark's two demand vectors, and its rows as (first x, number of cells).
PHILADELPHIA_DEMANDS = {
    "d1": (8, 25, 8, 8, 8, 15, 18, 52, 77, 28, 13, 15, 31, 15, 36, 57, 28, 8, 10, 13, 8),
    "d2": (5, 5, 5, 8, 12, 25, 30, 25, 30, 40, 40, 45, 20, 30, 25, 15, 15, 30, 20, 20, 25),
}
_PHILADELPHIA_ROWS = ((1.5, 5), (0, 7), (-0.5, 6), (2, 3))

Point = tuple[float, float]


def geometric(
    size: int, kind: str = "sparse", seed: int = 0, constant_density: bool = False
) -> Instance:
    """Random points in a square; the closer two are, the larger their separation.

    With `constant_density` the square grows so that it always holds 120 points per 10,000².
    """
    reach, max_demand = GEOMETRIC_KINDS[kind]
    side = _SIDE * math.sqrt(size / _VERTICES_PER_SQUARE) if constant_density else _SIDE
    rng = random.Random(seed)
    points = [(rng.random() * side, rng.random() * side) for _ in range(size)]
    demands = random_demands(size, max_demand, rng)
    builder = GraphBuilder()
    for u, v, squared in _near_pairs(points, reach):
        builder.add(u, v, 9 - int(9 * squared / reach))
    return _numbered(builder, demands, cosite=10)


def hexagonal(
    centres: Sequence[Point], demands: Sequence[int], reuse: int, adjacent: int, cosite: int
) -> Instance:
    """Cells may share a channel from squared distance `reuse` on; neighbours are 1 apart."""
    if len(demands) != len(centres):
        raise InputError(f"the network has {len(centres)} cells, but {len(demands)} demands")
    builder = GraphBuilder()
    # Squared distances in the lattice are whole numbers, so 0.5 absorbs any rounding.
    for u, v, squared in _near_pairs(centres, max(reuse, 2) - 0.5):
        builder.add(u, v, adjacent if squared < 1.5 else 1)
    return _numbered(builder, demands, cosite)


def philadelphia_centres() -> list[Point]:
    return _rows_of_cells(_PHILADELPHIA_ROWS)


def grid_centres(rows: int, columns: int) -> list[Point]:
    return _rows_of_cells([(row % 2 / 2, columns) for row in range(rows)])


def random_demands(size: int, largest: int, rng: random.Random) -> list[int]:
    # Only random() is promised to give the same numbers in every Python version.
    return [1 + int(rng.random() * largest) for _ in range(size)]


def _rows_of_cells(rows: Sequence[tuple[float, int]]) -> list[Point]:
    return [
        (first + column, row * math.sqrt(3) / 2)
        for row, (first, count) in enumerate(rows)
        for column in range(count)
    ]


def _near_pairs(points: Sequence[Point], reach: float) -> Iterator[tuple[int, int, float]]:
    """The pairs at a squared distance below `reach`, found through a grid in linear time."""
    step = math.sqrt(reach)
    tiles: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
    for v, (x, y) in enumerate(points):
        column, row = int(x // step), int(y // step)
        for tile in product(range(column - 1, column + 2), range(row - 1, row + 2)):
            for u in tiles.get(tile, ()):
                squared = (x - points[u][0]) ** 2 + (y - points[u][1]) ** 2
                if squared < reach:
                    yield u, v, squared
        tiles[column, row].append(v)


def _numbered(builder: GraphBuilder, demands: Sequence[int], cosite: int) -> Instance:
    labels = tuple(range(1, len(demands) + 1))
    return Instance(labels, builder.build(labels, demands, cosite))
