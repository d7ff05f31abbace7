"""A plan as people see it. A terminal, a table and a page all show this one description."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from .._problem.graph import Floats, Ints
from .text import display_name

_MOST_ROWS = 200  # on a terminal, if the whole is in a file
_WIDEST_COLUMN = 40


class Figure(NamedTuple):
    """One measure of the plan on air and of the new one. Either may be missing."""

    before: object
    after: object


class PlanTable(NamedTuple):
    headings: list[str]
    rows: list[list[object]]  # the first entry is a name, and None is an empty cell
    shown: int  # so many columns are for people; the others only let it be read back

    @classmethod
    def of(
        cls, shown: dict[str, list[Any]], more: dict[str, list[Any]] | None = None
    ) -> "PlanTable":
        """Take the columns by their headings."""
        columns = shown | {title: own for title, own in (more or {}).items() if title not in shown}
        return cls(list(columns), list(map(list, zip(*columns.values(), strict=True))), len(shown))


class Pair(NamedTuple):
    one: int  # a row of the table
    other: int
    share: float  # of what the worst pair costs
    words: str


@dataclass(frozen=True, kw_only=True)
class Map:
    """Its lists have an entry for each row of the table."""

    marks: list[str]  # what stands on each cell, such as its channel
    colours: list[str]
    legend: dict[str, str]  # the colour of each class of marks, if those are few
    points: Floats  # a point is not a number if it is unknown
    is_to_scale: bool  # or else it is a layout of the graph
    floors: list[str]
    worst_pairs: list[Pair]  # the worst first

    def by_floor(self) -> dict[str, Ints]:
        """Return the rows that have a point, with the floors in their natural order."""
        floors, is_known = np.array(self.floors), ~np.isnan(self.points).any(axis=1)
        names = sorted(set(floors[is_known].tolist()), key=lambda name: (len(name), name))
        return {name: np.flatnonzero(is_known & (floors == name)) for name in names}


class Product(NamedTuple):
    channel: int
    words: str


@dataclass(frozen=True, kw_only=True)
class Spectrum:
    unit: str | None
    carriers: list[tuple[int, int]]  # (row, channel)
    exclusions: list[tuple[int, int, str]]  # (first, last, cause)
    scans: list[list[tuple[int, float]]] = field(default_factory=list)  # (channel, dBm)
    threshold: float | None = None
    products: dict[int, list[Product]] = field(default_factory=dict)  # the nearest, by row


@dataclass(frozen=True, kw_only=True)
class Presentation:
    title: str
    is_good: bool  # whether there is a plan, and it breaks no rule
    verdict: list[str]
    question: str
    notes: list[str]  # what was read, and the defaults
    figures: dict[str, Figure]
    violations: list[str]
    table: PlanTable
    moved: frozenset[int]  # the rows that differ from the plan on air

    def figure_rows(self) -> list[list[object]]:
        """Return a table with its heading, and without a side that has nothing."""
        sides = [at for at in (0, 1) if any(own[at] is not None for own in self.figures.values())]
        titles = ["before", "after"] if len(sides) == 2 else ["on air" if 0 in sides else "plan"]
        rows = ([name, *(own[at] for at in sides)] for name, own in self.figures.items())
        return [["", *titles], *rows] if sides else []

    def as_text(self, is_saved: bool = False) -> str:
        """A long list is cut short only if it was saved whole."""
        most, (headings, rows, shown) = _MOST_ROWS if is_saved else None, self.table
        broken = [f"  {display_name(words)}" for words in self.violations[:_MOST_ROWS]]
        if hidden := len(self.violations[_MOST_ROWS:]):
            broken.append(f"  ... and {hidden:,} more, which an .xlsx or .html output lists")
        plan = _aligned([headings[:shown], *(row[:shown] for row in rows[:most])]) if rows else []
        if most and len(rows) > most:
            plan.append(f"... and {len(rows) - most:,} more in the output file")
        verdict = [*map(display_name, self.verdict), *broken]
        parts = (verdict, _aligned(self.figure_rows()), plan)
        return "\n\n".join("\n".join(lines) for lines in parts if lines)


def cell_text(value: object) -> str:
    if value is None:
        return ""
    return f"{value:f}" if isinstance(value, Decimal) else display_name(value)


def _aligned(rows: Sequence[Sequence[object]]) -> list[str]:
    texts = [[cell_text(value) or "-" * (at > 0) for value in row] for at, row in enumerate(rows)]
    widths = [min(max(map(len, column)), _WIDEST_COLUMN) for column in zip(*texts, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in texts]
