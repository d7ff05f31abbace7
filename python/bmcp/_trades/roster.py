"""The names that a trade's tables define, and the columns that several trades have."""

from collections.abc import Hashable, Sequence

import numpy as np

from .._base.errors import InputError, shorten
from .._problem.graph import Ints
from .._problem.sites import Sites, check_point
from .._read.records import Records
from .._read.tables.headings import FLOOR, LATITUDE, LONGITUDE, Role, X, Y
from .._read.tables.names import labels_for, name_key

LOCKED = Role("locked", "lock|is locked|frozen|fixed|pinned")
WAS = Role("was", "was [a-z]+(?: [0-9]+)?")
COORDINATES = (X, Y, LONGITUDE, LATITUDE)


class Roster:
    """It numbers names, however a program may have spelled them, as in 7 and 7.0."""

    def __init__(self, noun: str) -> None:
        self._noun = noun
        self._numbers: dict[str, int] = {}
        self.names: list[str] = []

    def __len__(self) -> int:
        return len(self.names)

    @property
    def labels(self) -> tuple[Hashable, ...]:
        return labels_for(self.names)

    def find(self, name: str) -> int | None:
        return self._numbers.get(name_key(name))

    def add(self, name: str) -> int:
        if self.find(name) is not None:
            raise InputError(f"the {self._noun} {shorten(name)} is listed twice")
        self._numbers[name_key(name)] = len(self)
        self.names.append(name)
        return len(self) - 1

    def add_rows(self, table: Records, role: Role) -> None:
        """Each row defines one name."""
        for row, name in enumerate(table.required_texts(role)):
            with table.place.blame(table.lines[row]):
                self.add(name)

    def numbers(self, table: Records, role: Role) -> Ints:
        """Look up the name in each row, which another table must have defined."""
        return np.array(table.filled(role, table.values(role, self.number)), dtype=np.int64)

    def order_in(self, table: Records, role: Role) -> list[int]:
        """Return the number of each row, in a table that has every name once."""
        numbers: list[int] = self.numbers(table, role).tolist()
        if sorted(numbers) != list(range(len(self))):
            raise table.place.error(0, f"it does not list each {self._noun} once")
        return numbers

    def number(self, name: str) -> int:
        if (number := self.find(name)) is None:
            alike = [own for own in self.names if own.casefold() == name.casefold()]
            hint = f"; is it {shorten(alike[0])}?" if alike else ""
            raise InputError(f"the table of {self._noun}s does not define {shorten(name)}{hint}")
        return number


def locks(table: Records, has_channel: Sequence[object], what: str) -> list[bool]:
    locked = [bool(answer) for answer in table.answers(LOCKED)]
    for row, is_locked in enumerate(locked):
        if is_locked and not has_channel[row]:
            raise table.error(row, f"this row is locked, but has no {what} to keep")
    return locked


def _along(table: Records, axis: Role) -> list[float | None]:
    read = table.notation.coordinate
    return table.values(axis, lambda text: read(text, axis.word, axis not in (X, Y)))


def sites_in(table: Records) -> Sites | None:
    """A row without coordinates gets a point that is not a number."""
    is_geographic = not (table.has(X) or table.has(Y))
    axes = (LONGITUDE, LATITUDE) if is_geographic else (X, Y)
    if not any(map(table.has, axes)):
        return None
    if missing := [role.word for role in axes if not table.has(role)]:
        raise table.heading.lacks(*missing)
    points = np.full((len(table), 2), np.nan)
    for row, (x, y) in enumerate(zip(*(_along(table, own) for own in axes), strict=True)):
        if (x, y) != (None, None):
            with table.place.blame(table.lines[row]):
                points[row] = check_point(x, y, is_geographic)
    floors = tuple(map(name_key, table.texts(FLOOR))) if table.has(FLOOR) else ()
    return None if np.isnan(points).all() else Sites(points, is_geographic, floors)


def complete(sites: Sites | None) -> Sites | None:
    """An instance has coordinates for all cells or for none."""
    return None if sites is None or np.isnan(sites.points).any() else sites


def carried_columns(table: Records, roles: Sequence[Role]) -> dict[str, list[object]]:
    """Return these columns and the unused ones by their headings, for an output to repeat."""
    columns: dict[str, list[object]] = {}
    for role in filter(table.has, roles):
        if role in COORDINATES:
            columns[role.word] = list(_along(table, role))
        else:
            columns[role.word] = [text or None for text in table.texts(role)]
    for column in table.unused:
        columns.setdefault(
            table.heading.cells[column], [own or None for own in table.texts(column)]
        )
    return columns
