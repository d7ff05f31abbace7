"""Finds the products of intermodulation that come nearest to each carrier."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._problem.graph import Ints
from .._problem.placed import Placed
from .._problem.rules import Rules
from .._problem.rules.intermod import Intermod, formula, heard_by_victims
from .._problem.units import small_with_unit
from .presentation import Product

_SHOWN = 6
_MOST_TRIPLES = 40_000_000  # they take a second; a larger plan shows its two-tone products only


class _Miss(NamedTuple):
    distance: int
    offset: int  # from the victim
    factors: tuple[int, ...]
    slots: tuple[int, ...]


def nearest_products(rules: Rules | None, placed: Placed) -> dict[int, list[Product]]:
    """Return them by cell, the nearest first."""
    kind = rules.kinds.get(Intermod.key) if rules else None
    mixes = kind.mixes if isinstance(kind, Intermod) else ()
    triples = sum(
        _carriers(placed, mix.victims) * _carriers(placed, mix.sources) ** 2 for mix in mixes
    )
    misses: dict[int, set[_Miss]] = defaultdict(set)
    for mix in mixes:
        kinds: list[tuple[int, ...]] = [(k, 1 - k) for k, _ in mix.two_tones]
        if mix.three_tones and triples <= _MOST_TRIPLES:
            kinds.append((1, 1, -1))
        for victim, heard, offsets in heard_by_victims(mix, placed):
            for factors in kinds:
                misses[victim].update(_nearest(factors, heard, offsets))
    products = defaultdict(list)
    for victim, found in misses.items():
        cell, channel = placed.at(victim)
        for miss in sorted(found)[:_SHOWN]:
            words = formula(miss.factors, [placed.labels[placed.owners[at]] for at in miss.slots])
            away = small_with_unit(miss.distance, placed.unit)
            products[cell].append(Product(channel + miss.offset, f"{words} lands {away} away"))
    return products


def _carriers(placed: Placed, cells: tuple[int, ...]) -> int:
    return int(placed.counts[list(cells)].sum())


def _nearest(factors: tuple[int, ...], heard: Ints, offsets: Ints) -> Iterator[_Miss]:
    """For each choice of the other sources, only two can be the best last one."""
    count = len(heard)
    firsts = np.arange(count)[:, None]
    if len(factors) == 3:
        firsts = np.column_stack(np.triu_indices(count, 1))
    sums = offsets[firsts] @ np.array(factors[:-1])
    above = np.searchsorted(-factors[-1] * offsets, sums)
    for last in (np.maximum(above - 1, 0), np.minimum(above, count - 1)):
        landings = sums + factors[-1] * offsets[last]
        rows = np.flatnonzero((firsts != last[:, None]).all(axis=1))
        if len(rows) > _SHOWN:
            rows = rows[np.argpartition(np.abs(landings[rows]), _SHOWN)[:_SHOWN]]
        for row in rows.tolist():
            offset, slots = int(landings[row]), heard[[*firsts[row], last[row]]].tolist()
            yield _Miss(abs(offset), offset, factors, tuple(slots))
