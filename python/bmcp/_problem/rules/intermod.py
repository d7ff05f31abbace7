"""Intermodulation: carriers mix in amplifiers, and their products must miss the other carriers.

A *carrier* is one channel of one cell. A *mix* is one entry of the rule: its sources, its victims,
a spacing for each kind of product, and perhaps a filter.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from ..._base.errors import InputError, shorten
from ..._base.notices import warn
from ..graph import Ints, ranges
from ..placed import Placed, Violation
from ..units import small_with_unit
from .kind import Kind

if TYPE_CHECKING:
    from ..rules_builder import LabelledRules

PRODUCTS = ("2T3O", "2T5O", "2T7O", "2T9O", "3T3O")  # tones and order; 2T5O is 3a - 2b
HIGHEST_CHANNEL = 2**59  # five times a distance below this stays within 64 bits

_FIELDS = ("sources", "victims", "spacing", "filter")
_FORM = 'intermod must list entries such as {"sources": [...], "spacing": {"2T3O": 3}}'


class Mix(NamedTuple):
    sources: tuple[int, ...]  # cells, increasing
    victims: tuple[int, ...]
    spacings: tuple[int, ...]  # by product; 0 is off
    filter: int  # 0 is off

    @property
    def two_tones(self) -> list[tuple[int, int]]:
        """List each product k·a - (k - 1)·b that counts, as k and its spacing."""
        return [(k, spacing) for k, spacing in enumerate(self.spacings[:-1], 2) if spacing]

    @property
    def three_tones(self) -> int:
        return self.spacings[-1]


@dataclass(frozen=True, eq=False)
class Intermod(Kind):
    mixes: tuple[Mix, ...]  # sorted, and each has some effect

    key, title, version = "intermod", "intermodulation", 3

    @classmethod
    def of(cls, mixes: Iterable[Mix]) -> Self:
        kept = {mix for mix in mixes if mix.sources and mix.victims and any(mix.spacings)}
        return cls(tuple(sorted(kept)))

    @classmethod
    def read(cls, given: Any, rules: "LabelledRules") -> None:
        entries = [given] if isinstance(given, Mapping) else given
        if not isinstance(entries, list | tuple):
            raise InputError(f"{_FORM}, not {shorten(given)}")
        rules.add(cls.of(_read_mix(entry, rules) for entry in entries))

    def written(self, names: Sequence[Hashable]) -> Iterator[Any]:
        for mix in self.mixes:
            entry: dict[str, Any] = {"sources": [names[v] for v in mix.sources]}
            if mix.victims != mix.sources:
                entry["victims"] = [names[v] for v in mix.victims]
            entry["spacing"] = {
                name: s for name, s in zip(PRODUCTS, mix.spacings, strict=True) if s
            }
            yield {**entry, "filter": mix.filter} if mix.filter else entry

    def joined(self, other: Self) -> Self:
        return self.of(self.mixes + other.mixes)

    def among(self, number: Ints) -> Self:
        def kept(cells: tuple[int, ...]) -> tuple[int, ...]:
            return tuple(sorted(v for v in number[list(cells)].tolist() if v >= 0))

        return self.of(Mix(kept(mix.sources), kept(mix.victims), *mix[2:]) for mix in self.mixes)

    def as_integers(self) -> Ints:
        lists = (
            (*mix.sources, -1, *mix.victims, -1, *mix.spacings, mix.filter) for mix in self.mixes
        )
        return np.array([number for own in lists for number in own], dtype=np.int64)

    def violations(self, placed: Placed) -> Iterator[Violation]:
        if placed.channels.max(initial=0) > HIGHEST_CHANNEL:
            raise InputError("under intermodulation, channels must not pass 2^59")
        for mix in self.mixes:
            for victim, factors, sources in hits(mix, placed):
                yield _violation(placed, victim, factors, sources)


def heard_by_victims(mix: Mix, placed: Placed) -> Iterator[tuple[int, Ints, Ints]]:
    """Yield each victim's slot, the slots of the sources that it hears, and their channels. These
    increase, and count from the victim's, which a product then misses by its own size."""
    slots = np.flatnonzero(np.isin(placed.owners, mix.sources))
    slots = slots[np.argsort(placed.channels[slots], kind="stable")]
    for victim in np.flatnonzero(np.isin(placed.owners, mix.victims)).tolist():
        offsets = placed.channels[slots] - placed.channels[victim]
        is_heard = (slots != victim) & ((np.abs(offsets) <= mix.filter) | (mix.filter == 0))
        yield victim, slots[is_heard], offsets[is_heard]


def hits(mix: Mix, placed: Placed) -> Iterator[tuple[int, tuple[int, ...], list[int]]]:
    """Yield each product that is too near a victim: the victim's slot, the factors of the product,
    and the slots of its sources."""
    for victim, heard, offsets in heard_by_victims(mix, placed):
        for k, spacing in mix.two_tones:
            a, b = _near(k * offsets, (k - 1) * offsets, spacing)
            for pair in np.column_stack((heard[a], heard[b]))[a != b].tolist():
                yield victim, (k, 1 - k), pair
        if mix.three_tones:
            a, b = np.triu_indices(len(heard), 1)
            pairs, c = _near(offsets[a] + offsets[b], offsets, mix.three_tones)
            a, b = a[pairs], b[pairs]
            for triple in heard[np.column_stack((a, b, c))[(a != c) & (b != c)]].tolist():
                yield victim, (1, 1, -1), triple


def _near(values: Ints, increasing: Ints, spacing: int) -> tuple[Ints, Ints]:
    """Return the places in both arrays of all pairs that are less than the spacing apart."""
    first = np.searchsorted(increasing, values - spacing + 1)
    counts = np.searchsorted(increasing, values + spacing) - first
    return np.repeat(np.arange(len(values)), counts), ranges(first, counts)


def formula(factors: Sequence[int], names: Sequence[object]) -> str:
    """Write a product in words, as a sum of its sources."""
    terms = (
        f"{'−' if factor < 0 else '+'} {f'{abs(factor)} × ' * (abs(factor) > 1)}{name}"
        for factor, name in zip(factors, names, strict=True)
    )
    return " ".join(terms).removeprefix("+ ")


def _violation(placed: Placed, victim: int, factors: Sequence[int], slots: list[int]) -> Violation:
    sources, (cell, channel) = [placed.at(slot) for slot in slots], placed.at(victim)
    product = sum(factor * own for factor, (_, own) in zip(factors, sources, strict=True))
    miss = small_with_unit(abs(product - channel), placed.unit)
    words = formula(factors, [placed.labels[v] for v, _ in sources])
    return Violation(
        (*sources, (cell, channel)), f"{words} lands {miss} from {placed.labels[cell]}"
    )


def _read_mix(entry: Any, rules: "LabelledRules") -> Mix:
    if not isinstance(entry, Mapping) or not isinstance(entry.get("spacing"), Mapping):
        raise InputError(f"{_FORM}, not {shorten(entry)}")
    for field in entry.keys() - set(_FIELDS):
        raise InputError(f"intermod: unknown field {shorten(field)}; it has {', '.join(_FIELDS)}")
    spacings = {str(name).upper(): spacing for name, spacing in entry["spacing"].items()}
    if spacings.keys() - set(PRODUCTS) or len(spacings) < len(entry["spacing"]):
        named = shorten(list(entry["spacing"]))
        raise InputError(
            f"intermod: the products are {', '.join(PRODUCTS)}, once each, not {named}"
        )
    sources = _read_cells(entry.get("sources"), "sources", rules)
    victims = entry.get("victims")
    mix = Mix(
        sources,
        sources if victims is None else _read_cells(victims, "victims", rules),
        tuple(rules.distance(spacings.get(name, 0), f"spacing of {name}") for name in PRODUCTS),
        0 if entry.get("filter") is None else rules.distance(entry["filter"], "filter"),
    )
    if not Intermod.of([mix]):
        warn("intermod: an entry has no sources, no victims or no spacing, so it forbids nothing")
    return mix


def _read_cells(given: Any, what: str, rules: "LabelledRules") -> tuple[int, ...]:
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"intermod: the {what} must be a list of cells, not {shorten(given)}")
    return tuple(sorted({rules.cells.number(label, "intermod") for label in given}))
