"""What pricing a subset of the cells found. bounds/prices.py and bounds/band_prices.py say why
these prices bound the span."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from ..._problem.graph import Vertices
from .evidence import Evidence

NEGLIGIBLE_PRICE = 1e-7  # the tolerance of the LP


class Priced(Protocol):
    """What the drivers need to know of a priced subset, on either kind of band."""

    @property
    def vertices(self) -> Vertices: ...

    @property
    def prices(self) -> Sequence[float]:
        """The best price of each vertex, in any scale."""

    @property
    def support(self) -> Vertices:
        """The vertices whose price is not 0."""

    @property
    def value(self) -> float:
        """The level that the subset needs, before it is rounded up."""


class Cut(NamedTuple):
    """A walk, which no prices may overpay. It stays a walk in any superset of its vertices."""

    counts: tuple[tuple[int, int], ...]  # (vertex, placements)
    time: int
    is_cycle: bool


class Prices(NamedTuple):
    """Prices on an empty band, as integers that are to be divided by the scale."""

    vertices: tuple[int, ...]
    prices: tuple[int, ...]
    scale: int
    clip: int
    scaled_time: int  # sum of price * demand - best gain
    cuts: tuple[Cut, ...]  # those that bind; a head start for related subsets

    @property
    def value(self) -> float:
        return 1 + self.scaled_time / self.scale

    @property
    def bound(self) -> int:
        return 1 - (-self.scaled_time // self.scale)

    @property
    def support(self) -> tuple[int, ...]:
        return tuple(v for v, price in zip(self.vertices, self.prices, strict=True) if price)

    def evidence(self) -> Evidence:
        """The vertices that are priced 0 are left out, since that only saves a walk time."""
        common = math.gcd(self.scale, *self.prices)
        prices = [price // common for price in self.prices if price]
        scale = self.scale // common
        details = {"prices": prices, "scale": scale, "clip": self.clip}
        shown = tuple(price / scale for price in prices)
        return Evidence("prices", self.bound, self.support, shown, details)


@dataclass(frozen=True)
class BandPrices:
    """Prices on a listed band. Any of the vectors is valid at any width."""

    vertices: Vertices
    value: float  # about how many positions the subset needs
    vectors: tuple[tuple[float, ...], ...]  # the best first
    walks: tuple[tuple[int, ...], ...]  # those that bind, within `width`
    width: int

    @property
    def prices(self) -> tuple[float, ...]:
        return self.vectors[0]

    @property
    def support(self) -> Vertices:
        priced = zip(self.vertices, self.prices, strict=True)
        return tuple(v for v, price in priced if price > NEGLIGIBLE_PRICE)

    def on(self, cells: Vertices, rows: Sequence[Sequence[float]]) -> list[list[float]]:
        """Turn rows by this subset's cells into rows by other cells. A walk stays a walk if some
        of its cells are left out."""
        place = {v: i for i, v in enumerate(self.vertices)}
        return [[row[place[v]] if v in place else 0 for v in cells] for row in rows]
