"""Chooses an order of elimination, and the weak ties that must be left out for its tables to fit.
Any order and any such ties give a true bound, so this only decides how good it is.

A set of choices is an integer with a bit for each.
"""

import math
import random
from collections.abc import Iterator
from typing import NamedTuple

from ..state.work import Work

Tie = tuple[int, int]

_SECONDS_PER_STEP = 4e-7


class Thinned(NamedTuple):
    order: list[int]  # the last is eliminated first
    kept: list[Tie]


def thin(sizes: list[int], ties: list[Tie], budget: float, rng: random.Random) -> Work[Thinned]:
    """`ties` come strongest first. All the tables together get at most `budget` entries, if they
    do without any tie."""
    fitting, too_many, order = 0, len(ties) + 1, list(range(len(sizes)))
    count = len(ties)
    while too_many - fitting > 1 + fitting // 50:
        found = yield from _least_fill_order(sizes, ties[:count], budget, rng)
        fitting, too_many, order = (count, too_many, found) if found else (fitting, count, order)
        count = (fitting + too_many) // 2
    places = {choice: at for at, choice in enumerate(order)}
    placed_sizes, kept = [sizes[choice] for choice in order], []
    scopes = [0] * len(order)  # by place: the earlier places in its table
    entries = sum(sizes)
    for first, second in ties:
        earlier, later = sorted((places[first], places[second]))
        changes = _widened(scopes, later, 1 << earlier)
        growth = sum(
            placed_sizes[at] * (_entries(placed_sizes, new) - _entries(placed_sizes, scopes[at]))
            for at, new in changes.items()
        )
        if entries + growth <= budget:
            entries += growth
            kept.append((first, second))
            for at, new in changes.items():
                scopes[at] = new
        yield _SECONDS_PER_STEP * (10 + 30 * len(changes))
    return Thinned(order, kept)


def _widened(scopes: list[int], at: int, added: int) -> dict[int, int]:
    """Return the scopes that change if one gains these places. A table's message goes to the last
    place of its scope, and brings the others along."""
    changes = {}
    while added & ~scopes[at]:
        changes[at] = scope = scopes[at] | added
        at = scope.bit_length() - 1
        added = scope & ~(1 << at)
    return changes


def _least_fill_order(
    sizes: list[int], ties: list[Tie], budget: float, rng: random.Random
) -> Work[list[int] | None]:
    """Always eliminate the choice that ties the fewest of its neighbours to each other anew."""
    neighbours = [0] * len(sizes)
    for first, second in ties:
        neighbours[first] |= 1 << second
        neighbours[second] |= 1 << first

    def fill(choice: int) -> float:
        own = neighbours[choice]
        return sum((own & ~neighbours[other]).bit_count() for other in _members(own)) + rng.random()

    fills, order = {choice: fill(choice) for choice in range(len(sizes))}, []
    yield 4 * _SECONDS_PER_STEP * len(ties)
    while fills:
        order.append(choice := min(fills, key=fills.__getitem__))
        del fills[choice]
        around = neighbours[choice]
        if (budget := budget - sizes[choice] * _entries(sizes, around)) < 0:
            return None
        for other in _members(around):
            neighbours[other] = (neighbours[other] | around) & ~(1 << other | 1 << choice)
        fills.update({other: fill(other) for other in _members(around)})
        yield _SECONDS_PER_STEP * (len(fills) / 4 + 3 * around.bit_count() ** 2)
    return order[::-1]


def _members(choices: int) -> Iterator[int]:
    while choices:
        yield (lowest := choices & -choices).bit_length() - 1
        choices ^= lowest


def _entries(sizes: list[int], choices: int) -> int:
    return math.prod(sizes[member] for member in _members(choices))
