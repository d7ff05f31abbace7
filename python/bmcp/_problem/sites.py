"""Separations from where the masts stand, in time linear in the number of near pairs."""

import math
import numbers
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import InputError, shorten
from .._base.limits import MAX_SEPARATION, MAX_SITES
from .._base.notices import warn
from .builder import GraphBuilder
from .graph import Floats, Ints, ranges
from .matrices import Labels
from .notation import Notation
from .units import UNIT_PATTERN, with_unit

_EARTH_RADIUS_KM = 6371.0088
_MAX_COORDINATE = 1e15
_PAIRS_PER_BATCH = 2_000_000
_FLOAT_NOISE = 1e-11  # as a share of a distance
# A hexagon grid typed with three decimals is off by up to 0.06%. Allowing more would overrule
# distances that were meant as they are.
_MAX_ROUNDING = 0.001


@dataclass(frozen=True, eq=False)
class Sites:
    points: Floats  # a row for each cell: x and y, or longitude and latitude in degrees
    is_geographic: bool
    floors: tuple[str, ...] = ()  # by cell, if any has one; released pickles lack this

    def of_cells(self, cells: Ints) -> "Sites":
        floors = tuple(self.floors[v] for v in cells) if self.floors else ()
        return Sites(self.points[cells], self.is_geographic, floors)


class Step(NamedTuple):
    """Sites that are nearer than the distance need the separation, or else pay the cost."""

    distance: float
    separation: int
    cost: Decimal | None  # None for a hard step


def parse_reuse(reuse: Any, unit: str | None = None) -> list[Step]:
    """Read "1.5:2,2.5:1,4:1@0.3", a mapping from distance to separation, or pairs of the two.
    With a `unit` the separations are given in it, and come back in hertz. The nearest is first."""
    form = f"reuse must list distance:separation, such as 1.5:2,2.5:1, not {shorten(reuse)}"
    if isinstance(reuse, str):
        tidied = re.sub(rf"\s*([:@])\s*|\s+(?={UNIT_PATTERN})", r"\1", reuse)
        reuse = [item.split(":") for item in re.split(r"[\s,;]+", tidied) if item]
    try:
        pairs = [(d, s) for d, s in (reuse.items() if isinstance(reuse, Mapping) else reuse)]
    except (TypeError, ValueError):
        raise InputError(form) from None
    notation = Notation(unit)
    pairs = [
        (notation.coordinate(d, "reuse distance") if isinstance(d, str) else d, s) for d, s in pairs
    ]
    if not pairs or not all(
        isinstance(d, numbers.Real) and 0 < float(d) < math.inf for d, _ in pairs
    ):
        raise InputError(form)
    steps = sorted((_step(float(d), s, notation) for d, s in pairs), key=lambda step: step[:2])
    for near, far in pairwise(step for step in steps if step.cost is None):
        if near.distance == far.distance or far.separation > near.separation:
            raise InputError(
                f"reuse gives separation {with_unit(near.separation, unit)} below "
                f"{near.distance:g} and {with_unit(far.separation, unit)} below {far.distance:g}; "
                "each distance must be listed once, and separations must not grow with it"
            )
    return steps


def _step(distance: float, given: Any, notation: Notation) -> Step:
    cost = None
    if isinstance(given, str) and "@" in given:
        given, text = given.split("@", 1)
        cost = notation.cost(text, "reuse cost")
    return Step(distance, notation.argument(given, "reuse separation", MAX_SEPARATION), cost)


def check_point(x: Any, y: Any, is_geographic: bool) -> tuple[float, float]:
    names = ("longitude", "latitude") if is_geographic else ("x", "y")
    limits = (360, 90) if is_geographic else (_MAX_COORDINATE, _MAX_COORDINATE)
    for name, value, limit in zip(names, (x, y), limits, strict=True):
        if not isinstance(value, numbers.Real) or not abs(value) <= limit:  # type: ignore[operator]
            raise InputError(
                f"{name} must be a number from {-limit:g} to {limit:g}, not {shorten(value)}"
            )
    return float(x), float(y)


def add_separations(
    builder: GraphBuilder, labels: Labels, sites: Sites, reuse: list[Step], origin: str = ""
) -> None:
    """A pair gets the first hard step that it is nearer than, and the first soft ones."""
    if len(labels) > MAX_SITES:
        raise InputError(f"{origin}more than the limit of {MAX_SITES:,} sites")
    limits = np.unique([step.distance for step in reuse])
    by_ring = [_steps_within(reuse, limit) for limit in limits]
    exact = limits * (1 - _FLOAT_NOISE)
    lenient = np.minimum(exact, limits - np.minimum(_rounding(sites), _MAX_ROUNDING * limits))
    meanings = [[step[1:] for step in steps] for steps in (*by_ring, [])]
    meaning_of = np.array([meanings.index(meaning) for meaning in meanings])
    decided, example = 0, ""
    for u, v, distance in _near_pairs(sites, limits[-1]):
        rings, exact_rings = (np.searchsorted(at, distance, "right") for at in (lenient, exact))
        doubtful = np.flatnonzero(meaning_of[rings] != meaning_of[exact_rings])
        decided += len(doubtful)
        for at in doubtful[:1]:
            example = f"{shorten(labels[u[at]])} and {shorten(labels[v[at]])} at {distance[at]:.6g}"
        for ring, steps in enumerate(by_ring):
            for step in steps:
                _add_step(builder, u[rings == ring], v[rings == ring], step)
    if decided:
        warn(
            f"{origin}{decided:,} pairs, such as {example}, are within rounding of a reuse "
            "distance "
            "and count as not below it; raise that distance a little to include them"
        )


def _steps_within(reuse: list[Step], limit: float) -> list[Step]:
    """Return the steps that apply to a pair that is just nearer than this limit."""
    hard = [step for step in reuse if step.distance >= limit and step.cost is None]
    soft = [step for step in reuse if step.distance >= limit and step.cost is not None]
    nearest = [*hard[:1], *(step for step in soft if step.distance == soft[0].distance)]
    return [step for step in nearest if step.separation]


def _add_step(builder: GraphBuilder, u: Ints, v: Ints, step: Step) -> None:
    if step.cost is None:
        builder.add_rows(u, v, step.separation, 0)
    else:
        rows = np.column_stack((u, v, np.full(len(u), step.separation)))
        builder.costs.add_soft_rows(rows, step.cost)


def _rounding(sites: Sites) -> float:
    """How far off a distance may be, given the decimals that the coordinates were typed with."""
    points = sites.points
    decimals = next((k for k in range(12) if np.array_equal(points.round(k), points)), 12)
    if decimals == 0:
        return 0  # whole numbers are meant as they are
    unit = math.radians(1) * _EARTH_RADIUS_KM if sites.is_geographic else 1
    return math.sqrt(2) * unit * 10.0**-decimals


def _near_pairs(sites: Sites, reach: float) -> Iterator[tuple[Ints, Ints, Floats]]:
    """Batches of (u, v, distance) with every pair nearer than `reach`, each once."""
    points = sites.points
    if sites.is_geographic:  # chords are shorter than arcs, and need no care at poles or date line
        longitude, latitude = np.radians(points).T
        ring = np.cos(latitude)
        directions = (ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude))
        points = _EARTH_RADIUS_KM * np.column_stack(directions)
    for u, v in _pairs_in_adjacent_tiles(points, reach):
        distance = np.linalg.norm(points[u] - points[v], axis=1)
        if sites.is_geographic:
            diameter = 2 * _EARTH_RADIUS_KM
            distance = diameter * np.arcsin(np.minimum(distance / diameter, 1))
        near = distance < reach
        yield u[near], v[near], distance[near]


def _pairs_in_adjacent_tiles(points: Floats, side: float) -> Iterator[tuple[Ints, Ints]]:
    if not len(points):
        return
    side = max(side, 1e-14 * float(np.abs(points).max()))
    base, keys = 2 * len(points) + 2, np.zeros(len(points), dtype=np.int64)
    for axis in points.T:  # empty stretches shrink to one tile, so that the keys fit in 64 bits
        tiles, tile_of = np.unique(np.floor(axis / side), return_inverse=True)
        steps = np.minimum(np.diff(tiles, prepend=tiles[0] - 1), 2).astype(np.int64)
        keys = keys * base + np.cumsum(steps)[tile_of]
    order = np.argsort(keys, kind="stable")
    keys, everyone = keys[order], np.arange(len(points))
    for direction in product((-1, 0, 1), repeat=points.shape[1]):
        offset = sum(step * base**power for power, step in enumerate(direction))
        if offset < 0:
            continue
        starts = np.searchsorted(keys, keys + offset) if offset else everyone + 1
        counts = np.searchsorted(keys, keys + offset, side="right") - starts
        cuts = np.flatnonzero(np.diff(np.cumsum(counts) // _PAIRS_PER_BATCH))
        for batch in np.split(everyone, cuts):
            yield (
                order[np.repeat(batch, counts[batch])],
                order[ranges(starts[batch], counts[batch])],
            )
