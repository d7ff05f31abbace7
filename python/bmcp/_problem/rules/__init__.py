"""What a real network adds to demands and separations: which channels a cell may or must use, and
further rules of several kinds. A `Graph` without its rules is a relaxation.

Each kind has a module here and a row in `KINDS`. Later stages have tables of their own.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from ..._base.errors import InputError
from ..graph import Ints
from .conflicts import Conflicts
from .differences import Differences
from .duplex import Duplex
from .intermod import Intermod
from .kind import Kind, Table
from .palette import Palette

__all__ = ["BASIC_KINDS", "KINDS", "Kind", "Palette", "Rules"]

KINDS: dict[str, type[Kind]] = {
    kind.key: kind for kind in (Duplex, Conflicts, Differences, Intermod)
}
BASIC_KINDS = frozenset((Duplex.key, Conflicts.key))  # every formula and every program has these

_Row = TypeVar("_Row")


@dataclass(frozen=True, eq=False)
class Rules:
    palettes: tuple[Palette, ...]  # distinct, in order of first use
    palette_of: Ints  # by vertex
    fixed: Ints  # sorted rows (v, channel)
    kinds: Mapping[str, Kind] = field(default_factory=dict)  # those that have any rule

    @classmethod
    def none(cls, size: int) -> "Rules":
        return cls((Palette(),), np.zeros(size, dtype=np.int64), np.zeros((0, 2), dtype=np.int64))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Released pickles have a field for each of the basic kinds."""
        tables = (kind(state.pop(kind.key)) for kind in (Duplex, Conflicts) if kind.key in state)
        old_kinds = {table.key: table for table in tables if table}
        self.__dict__.update({"kinds": old_kinds, **state})

    def rows(self, kind: type[Table]) -> Ints:
        own = self.kinds.get(kind.key)
        return own.rows if isinstance(own, Table) else np.zeros((0, kind.width), dtype=np.int64)

    @property
    def duplex(self) -> Ints:
        return self.rows(Duplex)

    @property
    def conflicts(self) -> Ints:
        return self.rows(Conflicts)

    def replacing(self, kind: Kind) -> "Rules":
        kinds = {**self.kinds, kind.key: kind}
        return replace(self, kinds={key: kinds[key] for key in KINDS if kinds.get(key)})

    def adding(self, kind: Kind) -> "Rules":
        return self.replacing(self.kinds[kind.key].joined(kind) if kind.key in self.kinds else kind)

    def looked_up(self, table: Mapping[str, _Row], stage: str) -> list[tuple[_Row, Kind]]:
        """Pair each kind with its row in the table of a stage. No kind may be passed over."""
        self.require_only(table, stage)
        return [(table[key], kind) for key, kind in self.kinds.items()]

    def require_only(self, keys: Collection[str], who: str) -> None:
        if others := [kind.title for key, kind in self.kinds.items() if key not in keys]:
            raise InputError(f"{who} cannot hold {' or '.join(others)}")

    @property
    def arrays(self) -> tuple[Ints, ...]:
        """Stored fingerprints depend on this order."""
        further = (kind.as_integers() for key, kind in self.kinds.items() if key not in BASIC_KINDS)
        return self.palette_of, self.fixed, self.duplex, self.conflicts, *further

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Rules):
            return NotImplemented
        has_same_lists = self.palettes == other.palettes and all(
            map(np.array_equal, (self.palette_of, self.fixed), (other.palette_of, other.fixed))
        )
        return has_same_lists and self.kinds == other.kinds

    def __hash__(self) -> int:
        return hash(self.palettes)

    def palette(self, v: int) -> Palette:
        palette: Palette = self.palettes[self.palette_of[v]]
        return palette

    def names(self) -> list[str]:
        """List the rules that are in use, as messages name them."""
        lists = {
            "allowed channels": any(palette.allowed is not None for palette in self.palettes),
            "blocked channels": any(palette.blocked for palette in self.palettes),
            "fixed channels": len(self.fixed),
        }
        titles = [kind.title for kind in self.kinds.values()]
        return [name for name, is_used in lists.items() if is_used] + titles

    def related_pairs(self) -> Ints:
        pairs = (kind.related_pairs() for kind in self.kinds.values())
        return np.concatenate((np.zeros((0, 2), dtype=np.int64), *pairs))

    def induced(self, vertices: Ints) -> "Rules":
        """Return the rules among `vertices`. Rows stay sorted if those increase."""
        number = np.full(len(self.palette_of), -1)
        number[vertices] = np.arange(len(vertices))
        fixed = self.fixed[number[self.fixed[:, 0]] >= 0]
        fixed[:, 0] = number[fixed[:, 0]]
        used, palette_of = np.unique(self.palette_of[vertices], return_inverse=True)
        kinds = {key: own for key, kind in self.kinds.items() if (own := kind.among(number))}
        return Rules(tuple(self.palettes[index] for index in used), palette_of, fixed, kinds)
