"""The words that head columns, and which column plays which role."""

import re
from collections.abc import Sequence
from functools import cached_property

from ..._base.errors import shorten
from ..._base.notices import listed
from ..._problem.units import UNIT_PATTERN, unit_in
from .place import Place

_LENGTHS = r"km|m|mi|nm|nmi|ft|cm|yd|(?:kilo)?met(?:er|re)s?|miles?|feet|yards?"
_LENGTH_UNIT = re.compile(rf"(?:[(\[]\s*(?:in )?|[\s_/,-])({_LENGTHS})\.?\s*[)\]]?\W*$|^km$", re.I)
_UNIT = rf"(?:\s*[(\[].*[)\]]|[\s_/,-]+(?:in )?{UNIT_PATTERN})?\s*[:=]?"
_BRACKETS = re.compile(r"[(\[]\s*(?:in )?(.*?)\s*[)\]]")
# What may stand in a heading's brackets without changing the meaning of the column.
_HARMLESS_REMARK = re.compile(
    rf"{_LENGTHS}|{UNIT_PATTERN}|channels?|ch|s|trxs?|count|#|deg(?:rees)?|°|wgs ?84|", re.I
)
TOTAL = re.compile(r"(?:(?:grand|row|column)[ _])?(?:totals?|sum|summe|gesamt)\W*", re.IGNORECASE)


def length_unit(heading: str) -> str | None:
    found = _LENGTH_UNIT.search(heading)
    return (found[1] or found[0]).lower() if found else None


class Role:
    """What a column may hold. A heading matches whole and in any case, perhaps with a unit."""

    def __init__(self, word: str, others: str, may_be_length: bool = False) -> None:
        self.word, self._may_be_length = word, may_be_length
        self._others = others.replace(" ", "[-_ ]?")

    @cached_property
    def _any(self) -> re.Pattern[str]:
        """Compiled on first use, since most runs read no table."""
        return re.compile(rf"(?:{self.word}s?|{self._others}){_UNIT}", re.IGNORECASE)

    def matches(self, heading: str) -> bool:
        if len(heading) > 100 or not self._any.fullmatch(heading):
            return False
        return self._may_be_length or not length_unit(heading)

    def is_exactly(self, heading: str) -> bool:
        return re.fullmatch(rf"{self.word}s?{_UNIT}", heading, re.IGNORECASE) is not None

    def is_in(self, cells: Sequence[str]) -> bool:
        return any(map(self.matches, cells))


# In these patterns a space also stands for a hyphen, an underscore or nothing.
_CELL = "(?:cell|site|node|vertex|transmitter|station|mast)"
DEMAND = Role(
    "demand",
    r"(?:channel|cell) demands?|demands? (?:vector|row)|(?:(?:number|no\.?|num|n|#) (?:of )?)?trxs?"
    r"|(?:number|no\.?|num) (?:of )?(?:channels|carriers)|channels (?:needed|required)",
)
FROM = Role("from", rf"source|src|(?:from|source) {_CELL}(?: id)?|{_CELL} [1a]")
TO = Role("to", rf"target|dst|(?:to|target) {_CELL}(?: id)?|{_CELL} [2b]")
SEPARATION = Role("separation", r"(?:(?:min\.?|minimum|channel) )?(?:separations?|sep|distance)")
WEIGHT = Role("weight", "edge weight")
COSITE = Role("cosite", r"co (?:site|cell)(?: (?:separation|sep|distance|spacing|constraint))?")
NAME = Role("name", rf"{_CELL}s?(?: (?:name|id))?|id|label")
ALLOWED = Role("allowed", "allowed channels")
BLOCKED = Role("blocked", "blocked channels")
FIXED = Role("fixed", "fixed channels?")
DUPLEX = Role("duplex", "duplex (?:distance|spacing)")
LISTS = (ALLOWED, BLOCKED, FIXED)
_AXIS = "(?:(?:map|pos|position|coord|coordinate) )?{0}(?: (?:pos|position|coord|coordinate))?"
X = Role("x", rf"(?:easting|{_AXIS.format('x')})(?: (?:{_LENGTHS}))?", may_be_length=True)
Y = Role("y", rf"(?:northing|{_AXIS.format('y')})(?: (?:{_LENGTHS}))?", may_be_length=True)
LATITUDE = Role("latitude", "lat(?:itude)?(?: deg)?")
LONGITUDE = Role("longitude", "(?:lon|long|lng|longitude)(?: deg)?")
NEIGHBOUR = Role(
    "neighbour",
    rf"(?:neighbou?r(?:s|ing)?|nbrs?|ncells?|adjacent {_CELL}s?)"
    rf"(?: (?:{_CELL}s?|list))?(?: (?:id|name)s?)?(?: [0-9]+)?",
)
# The columns of a plan. A bare "trx" is a demand.
_CARRIER = "(?:channels?|ch|bcch|tchs?|(?:[eu]|nr )?arfcns?|freqs?|frequency|frequencies|carriers?)"
CHANNEL = Role("channel", rf"{_CARRIER}(?: {_CARRIER})?(?: [0-9]+)?|(?:trx|f) [0-9]+")
COST = Role("cost", "penalty")
CO_CHANNEL = Role("co", "co channel(?: (?:cost|interference))?|co cost")
ADJACENT_CHANNEL = Role("adjacent", "adj|adj(?:acent)?(?: channel)?(?: (?:cost|interference))?")
INTERFERENCE = Role("interference", "handovers?|overlap")


def stated_unit(place: Place, line: int, heading: str) -> str | None:
    """Return the unit of frequency that a heading names. Without --unit it is only warned of."""
    unit = unit_in(heading)
    if unit and not place.unit:
        place.warn(
            line,
            f"{shorten(heading)} is in {unit}, but its numbers are read as channel numbers; to "
            f"read frequencies, give --unit {unit} (unit= in Python)",
        )
    return unit if place.unit else None


class Heading:
    """A row of headings. Every column must be taken for a role, or is named in a warning."""

    def __init__(self, place: Place, line: int, cells: Sequence[str]) -> None:
        self.place, self.line, self.cells = place, line, list(cells)
        self._taken: set[int] = set()

    def free(self) -> list[int]:
        """The columns that have a heading and no role yet."""
        return [i for i, cell in enumerate(self.cells) if cell and i not in self._taken]

    def take(self, role: Role) -> int | None:
        found = [i for i in self.free() if role.matches(self.cells[i])]
        if len(found) > 1:
            exact = [i for i in found if role.is_exactly(self.cells[i])]
            if role is NAME and not exact:  # "cell" is as exact a word for it
                exact = [i for i in found if self.cells[i].lower() == "cell"]
            if len(exact) != 1:
                raise self.place.error(
                    self.line,
                    f"the columns {listed(self.cells[i] for i in found)} could each be the "
                    f"{role.word}; head just one of them {role.word!r}",
                )
            found = exact
        if not found:
            return None
        remark = _BRACKETS.search(self.cells[found[0]])
        if remark and role is not NAME and not _HARMLESS_REMARK.fullmatch(remark[1]):
            cause = f"{shorten(self.cells[found[0]])} is read as the {role.word}"
            self.place.warn(self.line, f"{cause}; {shorten(remark[0])} is not used")
        return self.take_column(found[0])

    def take_all(self, role: Role) -> list[int]:
        return [self.take_column(i) for i in self.free() if role.matches(self.cells[i])]

    def unit_of(self, column: int | None) -> str | None:
        return None if column is None else stated_unit(self.place, self.line, self.cells[column])

    def is_taken(self, column: int) -> bool:
        return column in self._taken

    def take_column(self, column: int) -> int:
        self._taken.add(column)
        return column

    def warn_of_unused(self, hint: str = "") -> None:
        if unused := [self.cells[i] for i in self.free()]:
            self.place.warn(
                self.line, f"not used: the column{'s' * (len(unused) > 1)} {listed(unused)}{hint}"
            )
        self._taken.update(self.free())

    def check_unnamed(self, line: int, cells: Sequence[str], hint: str = "") -> None:
        """A value under no heading: a warning within the table, and an error beside it."""
        for column, cell in enumerate(cells):
            if not cell or column in self._taken or "".join(self.cells[column : column + 1]):
                continue
            if not any(self.cells[column:]):
                raise self.place.error(
                    line,
                    f"column {column + 1} holds {listed([cell])} but has no heading; name it, or "
                    f"remove it{hint}",
                )
            self.place.warn(line, f"not used: column {column + 1}, which has no heading")
            self._taken.add(column)


def require_no_unit_row(place: Place, line: int, cells: Sequence[str]) -> None:
    unit = rf"[(\[].*[)\]]|-+|units?:?|channels?|ch|count|deg(?:rees)?|[kmg]?hz|db|{_LENGTHS}"
    filled = [cell for cell in cells if cell]
    if filled and all(re.fullmatch(unit, cell, re.IGNORECASE) for cell in filled):
        raise place.error(line, f"{listed(filled)} looks like a row of units; remove it")
