"""What every stage must know of a kind of rule."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from ..graph import Ints
from ..placed import Placed, Violation

if TYPE_CHECKING:
    from ..rules_builder import LabelledRules


class Kind(ABC):
    """It holds all the rules of one kind that an instance has, and is immutable."""

    key: ClassVar[str]
    """Its field in network JSON, and its argument of `Instance.restrict`."""
    title: ClassVar[str]
    """Its name in messages."""
    version: ClassVar[int]
    """The first version of network JSON that has it."""

    @classmethod
    @abstractmethod
    def read(cls, given: Any, rules: "LabelledRules") -> None:
        """Add the rules that a user has written, in Python or in JSON."""

    @abstractmethod
    def written(self, names: Sequence[Hashable]) -> Iterator[Any]:
        """Yield the entries of its field in JSON."""

    @abstractmethod
    def joined(self, other: Self) -> Self: ...

    @abstractmethod
    def among(self, number: Ints) -> Self:
        """Keep what holds among the cells that get a new `number`. The others have -1."""

    @abstractmethod
    def violations(self, placed: Placed) -> Iterator[Violation]: ...

    @abstractmethod
    def as_integers(self) -> Ints:
        """Return an array that differs for different rules, and is empty without any."""

    def related_pairs(self) -> Ints:
        """Return rows (u, v) of the cells that it ties together two by two."""
        return np.zeros((0, 2), dtype=np.int64)

    def __bool__(self) -> bool:
        return bool(len(self.as_integers()))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return np.array_equal(self.as_integers(), other.as_integers())

    def __hash__(self) -> int:
        return hash((self.key, len(self.as_integers())))


@dataclass(frozen=True, eq=False)
class Table(Kind):
    """A kind whose rules are sorted rows of integers, each of which names some cells."""

    rows: Ints
    width: ClassVar[int]
    cell_columns: ClassVar[list[int]] = [0, 1]

    @classmethod
    def of(cls, rows: Any) -> Self:
        """The rows may come in any order, and may repeat."""
        rows = np.asarray(rows, dtype=np.int64).reshape(-1, cls.width)
        return cls(distinct_rows(rows))

    def joined(self, other: Self) -> Self:
        return self.of(np.concatenate((self.rows, other.rows)))

    def among(self, number: Ints) -> Self:
        kept = self.rows[(number[self.rows[:, self.cell_columns]] >= 0).all(axis=1)]
        kept[:, self.cell_columns] = number[kept[:, self.cell_columns]]
        return type(self)(kept)

    def as_integers(self) -> Ints:
        return self.rows

    def related_pairs(self) -> Ints:
        return np.concatenate([self.rows[:, pair] for pair in combinations(self.cell_columns, 2)])


def distinct_rows(rows: Ints) -> Ints:
    """Return the rows sorted, each once, and read-only."""
    rows = rows[np.lexsort(rows.T[::-1])]
    is_new = np.ones(len(rows), dtype=np.bool_)
    is_new[1:] = (rows[1:] != rows[:-1]).any(axis=1)
    distinct: Ints = rows[is_new]
    distinct.flags.writeable = False
    return distinct
