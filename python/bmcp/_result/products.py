"""Finds the products of intermodulation that come nearest to each carrier."""

from collections import defaultdict

import numpy as np

from .._problem.graph import Ints
from .._problem.placed import Placed
from .._problem.rules import Rules
from .._problem.rules.intermod import Intermod, formula, heard_by_victims
from .._problem.units import small_with_unit
from .presentation import Product

_SHOWN = 6
_MOST_TRIPLES = 20_000_000  # they take a second; a larger plan shows its two-tone products only


def nearest_products(rules: Rules | None, placed: Placed) -> dict[int, list[Product]]:
    """Return them by cell, the nearest first."""
    kind = rules.kinds.get(Intermod.key) if rules else None
    mixes = kind.mixes if isinstance(kind, Intermod) else ()
    counts = placed.counts
    triples = sum(
        int(counts[list(mix.victims)].sum()) * int(counts[list(mix.sources)].sum()) ** 2 // 2
        for mix in mixes
    )
    found = defaultdict(list)
    for mix in mixes:
        for victim, heard, offsets in heard_by_victims(mix, placed):
            a = np.arange(len(heard))
            kinds: list[tuple[tuple[int, ...], Ints]] = [
                ((k, 1 - k), a[:, None]) for k, _ in mix.two_tones
            ]
            if mix.three_tones and triples <= _MOST_TRIPLES:
                kinds.append(((1, 1, -1), np.column_stack(np.triu_indices(len(heard), 1))))
            for factors, firsts in kinds if len(heard) > 1 else ():
                partial = offsets[firsts] @ np.array(factors[:-1])
                above = np.searchsorted(-factors[-1] * offsets, partial)
                for last in (np.maximum(above - 1, 0), np.minimum(above, len(heard) - 1)):
                    misses = partial + factors[-1] * offsets[last]
                    rows = np.flatnonzero((firsts != last[:, None]).all(axis=1))
                    if len(rows) > _SHOWN:
                        rows = rows[np.argpartition(np.abs(misses[rows]), _SHOWN)[:_SHOWN]]
                    for row in rows.tolist():
                        slots = tuple(heard[[*firsts[row], last[row]]].tolist())
                        found[victim].append(
                            (abs(int(misses[row])), int(misses[row]), factors, slots)
                        )
    products: dict[int, list[Product]] = defaultdict(list)
    for victim, own in found.items():
        cell, channel = placed.at(victim)
        for distance, miss, factors, slots in sorted(set(own))[:_SHOWN]:
            words = formula(factors, [placed.labels[placed.owners[slot]] for slot in slots])
            away = small_with_unit(distance, placed.unit)
            products[cell].append(Product(channel + miss, f"{words} lands {away} away"))
    return products
