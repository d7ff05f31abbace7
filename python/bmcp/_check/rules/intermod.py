"""Each victim's carrier keeps a spacing from the products of the other carriers that it hears."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations

from ..._problem.rules.intermod import Intermod, Mix
from ..._problem.units import small_with_unit
from .kind import Names, Placements, Test

Carrier = tuple[int, int]  # a channel, and its cell


def _within(carriers: list[Carrier], lowest: int, highest: int) -> list[Carrier]:
    return carriers[bisect_left(carriers, (lowest,)) : bisect_right(carriers, (highest + 1,))]


def _too_near(mix: Mix, victim: int, heard: list[Carrier]) -> Iterator[tuple[str, int, list[int]]]:
    """Yield each product as a template for its words, its channel, and its sources' cells."""
    for k, spacing in enumerate(mix.spacings[:4], 2):
        template = f"{k} × {{}} − " + f"{k - 1} × " * (k > 2) + "{}"
        for a in heard if spacing else ():
            lowest = (k * a[0] - victim - spacing) // (k - 1) + 1
            highest = (k * a[0] - victim + spacing - 1) // (k - 1)
            for b in _within(heard, lowest, highest):
                if b != a:
                    yield template, k * a[0] - (k - 1) * b[0], [a[1], b[1]]
    spacing = mix.spacings[4]
    for a, b in combinations(heard, 2) if spacing else ():
        middle = a[0] + b[0] - victim
        for c in _within(heard, middle - spacing + 1, middle + spacing - 1):
            if c not in (a, b):
                yield "{} + {} − {}", a[0] + b[0] - c[0], [a[1], b[1], c[1]]


class IntermodTest(Test[Intermod]):
    @cached_property
    def roles(self) -> list[tuple[Mix, set[int], set[int]]]:
        return [(mix, set(mix.sources), set(mix.victims)) for mix in self.kind.mixes]

    def broken(self, plan: Placements, names: Names) -> Iterator[str]:
        carriers = sorted({(channel, v) for v, own in plan.items() for channel in own})
        for mix, sources, victims in self.roles:
            sending = [own for own in carriers if own[1] in sources]
            for channel, v in (own for own in carriers if own[1] in victims):
                reach = mix.filter or 2**62
                heard = _within(sending, channel - reach, channel + reach)
                heard = [own for own in heard if own != (channel, v)]
                for template, product, cells in _too_near(mix, channel, heard):
                    words = template.format(*(names.labels[cell] for cell in cells))
                    miss = small_with_unit(abs(product - channel), names.unit)
                    yield f"{words} lands {miss} from {names.labels[v]}"
