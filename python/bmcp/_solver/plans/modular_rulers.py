"""Builds modular Golomb rulers: marks whose differences are all distinct modulo a number.

Singer's have q + 1 marks modulo q² + q + 1, and Bose's q marks modulo q² - 1, for any prime power
q. Both are read off a linear recurrence of the longest period over the field with q elements.
Ruzsa's have p - 1 marks modulo p² - p, for any prime p. A random recurrence often has that period,
so they are drawn until the marks pass the test.
"""

import random
from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np


class ModularRuler(NamedTuple):
    marks: list[int]
    modulus: int

    @property
    def is_golomb(self) -> bool:
        differences = np.subtract.outer(self.marks, self.marks) % self.modulus
        return bool(np.bincount(differences.ravel())[1:].max(initial=0) <= 1)


class _Field(NamedTuple):
    """Its elements are the numbers below its size, and these are its tables."""

    sums: list[list[int]]
    products: list[list[int]]


def modular_rulers(size: int, rng: random.Random) -> Iterator[ModularRuler]:
    """Yield one of each family that exists for this q, which is none unless it is a prime power."""
    prime = next(factor for factor in count(2) if size % factor == 0)
    degree = next(power for power in count(1) if prime**power >= size)
    if prime**degree != size:
        return
    field = _field(prime, degree, rng)
    yield _drawn(size + 1, lambda: _from_recurrence(field, 3, size**2 + size + 1, 0, rng))
    yield _drawn(size, lambda: _from_recurrence(field, 2, size**2 - 1, 1, rng))
    if degree == 1 and prime > 2:
        yield _drawn(prime - 1, lambda: _ruzsa(prime, rng.randrange(2, prime)))


def _drawn(marks: int, draw: Callable[[], ModularRuler]) -> ModularRuler:
    return next(own for own in iter(draw, None) if len(own.marks) == marks and own.is_golomb)


def _ruzsa(prime: int, root: int) -> ModularRuler:
    modulus = prime * (prime - 1)
    marks = {(prime * i + (prime - 1) * pow(root, i, prime)) % modulus for i in range(1, prime)}
    return ModularRuler(sorted(marks), modulus)


def _from_recurrence(
    field: _Field, order: int, modulus: int, wanted: int, rng: random.Random
) -> ModularRuler:
    """The marks are the places at which a random recurrence has the wanted value."""
    rows = [field.products[rng.randrange(len(field.sums))] for _ in range(order)]
    terms = [0] * (order - 1) + [1]
    while len(terms) < modulus:
        total = 0
        for row, term in zip(rows, terms[-order:], strict=True):
            total = field.sums[total][row[term]]
        terms.append(total)
    return ModularRuler([at for at, term in enumerate(terms) if term == wanted], modulus)


def _field(prime: int, degree: int, rng: random.Random) -> _Field:
    """An element's digits are the coefficients of a polynomial. The rule for reducing x^degree is
    drawn until the powers of x reach every element but 0."""
    size, places = prime**degree, prime ** np.arange(degree)
    digits = np.arange(size)[:, None] // places % prime
    powers: list[int] = []
    while set(powers) != set(range(1, size)):
        reduction, power, powers = digits[rng.randrange(1, size)], digits[1], []
        for _ in range(size - 1):
            powers.append(int(power @ places))
            power = (np.append(0, power[:-1]) + power[-1] * reduction) % prime
    logarithms = np.argsort(powers)
    products = np.array(powers)[np.add.outer(logarithms, logarithms) % (size - 1)]
    sums = (digits[:, None] + digits) % prime @ places
    return _Field(sums.tolist(), np.pad(products, (1, 0)).tolist())
