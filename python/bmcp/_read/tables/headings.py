"""The words that head columns, and which column plays which role."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from ..._base.errors import InputError, shorten
from ..._base.notices import listed
from ..._problem.notation import DECIBEL_ADVICE
from ..._problem.units import UNIT_PATTERN, unit_in
from .chosen import flag_for, has_chosen_role, is_chosen_as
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

    def __init__(self, word: str, others: str, may_be_length: bool = False, unit: str = "") -> None:
        """`unit` is one more that may stand in its brackets, in lower case."""
        self.word, self._may_be_length, self.unit = word, may_be_length, unit
        self.others = others

    @cached_property
    def _any(self) -> re.Pattern[str]:
        """Compiled on first use, since most runs read no table."""
        others = self.others.replace(" ", "[-_ ]?")
        return re.compile(rf"(?:{self.word}s?|{others}){_UNIT}", re.IGNORECASE)

    def matches(self, heading: str) -> bool:
        # The heading of an edge's end may well head the names in another table.
        if has_chosen_role(heading) and (self.is_chosen(heading) or self is not NAME):
            return self.is_chosen(heading)
        if len(heading) > 100 or not self._any.fullmatch(heading):
            return False
        return self._may_be_length or not length_unit(heading)

    def is_chosen(self, heading: str) -> bool:
        return is_chosen_as(self.word, heading)

    def is_exactly(self, heading: str) -> bool:
        is_word = re.fullmatch(rf"{self.word}s?{_UNIT}", heading, re.IGNORECASE) is not None
        return is_word or self.is_chosen(heading)

    def is_in(self, cells: Sequence[str]) -> bool:
        return any(map(self.matches, cells))


# In these patterns a space also stands for a hyphen, an underscore or nothing.
_CELL = "(?:cell|site|node|vertex|transmitter|station|mast)"
DEMAND = Role(
    "demand",
    r"(?:channel|cell) demands?|demands? (?:vector|row)|(?:(?:number|no\.?|num|n|#) (?:of )?)?trxs?"
    r"|(?:number|no\.?|num) (?:of )?(?:channels|carriers)|channels (?:needed|required)",
)
_OF_CELL = rf"(?: (?:{_CELL}|sector|ap))?(?: (?:id|name))?"
FROM = Role("from", rf"(?:from|source|src|serving|server|victim|interfered){_OF_CELL}|{_CELL} [1a]")
TO = Role("to", rf"(?:to|target|dst|interfering|interferer|aggressor){_OF_CELL}|{_CELL} [2b]")
SEPARATION = Role("separation", r"(?:(?:min\.?|minimum|channel) )?(?:separations?|sep|distance)")
WEIGHT = Role("weight", "edge weight")
COSITE = Role("cosite", r"co (?:site|cell)(?: (?:separation|sep|distance|spacing|constraint))?")
NAME = Role("name", rf"{_CELL}s?(?: (?:name|id))?|id|label|ap")
ALLOWED = Role("allowed", "allowed channels")
BLOCKED = Role("blocked", "blocked channels")
FIXED = Role("fixed", "fixed channels?")
DUPLEX = Role("duplex", "duplex (?:distance|spacing)")
DIFFERENCES = Role("differences", "difference|forbidden differences?|taboos?")
LISTS = (ALLOWED, BLOCKED, FIXED)
_AXIS = "(?:(?:map|pos|position|coord|coordinate) )?{0}(?: (?:pos|position|coord|coordinate))?"
X = Role("x", rf"(?:easting|{_AXIS.format('x')})(?: (?:{_LENGTHS}))?", may_be_length=True)
Y = Role("y", rf"(?:northing|{_AXIS.format('y')})(?: (?:{_LENGTHS}))?", may_be_length=True)
LATITUDE = Role("latitude", "lat(?:itude)?(?: deg)?")
LONGITUDE = Role("longitude", "(?:lon|long|lng|longitude)(?: deg)?")
FLOOR = Role("floor", "storey|floor (?:name|number|no)")
NEIGHBOUR = Role(
    "neighbour",
    rf"(?:neighbou?r(?:s|ing)?|nbrs?|ncells?|adjacent {_CELL}s?)"
    rf"(?: (?:{_CELL}s?|list))?(?: (?:id|name)s?)?(?: [0-9]+)?",
)
# The columns of a plan. A bare "trx" is a demand.
_CARRIER = "(?:channels?|ch|bcch|tchs?|(?:[eu]|nr )?arfcns?|freqs?|frequency|frequencies|carriers?)"
CHANNEL = Role("channel", rf"{_CARRIER}(?: {_CARRIER})?(?: [0-9]+)?|(?:trx|f) [0-9]+|pci")
COST = Role("cost", "penalty")
CO_CHANNEL = Role("co", "co channel(?: (?:cost|interference))?|co cost")
ADJACENT_CHANNEL = Role("adjacent", "adj|adj(?:acent)?(?: channel)?(?: (?:cost|interference))?")
INTERFERENCE = Role("interference", "handovers?|overlap")
COSTS = (COST, CO_CHANNEL, ADJACENT_CHANNEL, INTERFERENCE)
_ASSUMED = {
    "name": "the cell names",
    "demand": "the demands",
    "from": "the first cell of each pair",
    "to": "the second cell of each pair",
    "interference": "a cost for equal channels, where more is worse",
}
# Decibels do not add up, and of a ratio or a loss, more is better.
_NO_COST = re.compile(
    r"(?<![a-z])(?:db[a-zµ]{0,2}|decibels?|[cs] ?[/:] ?(?:[ian]|\(?i\+n\)?)|ec ?/? ?[in][o0]"
    r"|[cs](?:ir|nr|inr|nir)|rssi|rsr[pq]|rscp|rx ?lev(?:el)?|(?:path|coupling) ?loss|attenuation"
    r"|isolation|protection ratio|(?:carrier|signal) to (?:interference|noise))(?![a-z])",
    re.IGNORECASE,
)


def is_weighted_pair(cells: Sequence[str]) -> bool:
    """Whether this heads a cell, its one interferer or neighbour, and what the two cost."""
    others = [cell for cell in cells if TO.matches(cell) or NEIGHBOUR.matches(cell)]
    has_costs = any(role.is_in(cells) for role in COSTS)
    return len(others) == 1 and has_costs and (NAME.is_in(cells) or FROM.is_in(cells))


def _may_be_left_off(title: str) -> bool:
    return any(
        role.matches(title) for role in (*LISTS, COSITE, DUPLEX, DIFFERENCES, NEIGHBOUR, CHANNEL)
    )


def require_cost_title(place: Place, line: int, title: str) -> None:
    """Test the heading, or the title, of numbers that are to be read as costs."""
    if _NO_COST.search(re.sub("(?<=[a-z]{2})(?=d[Bb])|[-_]", " ", title)):
        raise place.error(line, f"{shorten(title)} cannot be a cost. {DECIBEL_ADVICE}")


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
        self._has_unused = False

    def free(self) -> list[int]:
        """The columns that have a heading and no role yet."""
        return [i for i, cell in enumerate(self.cells) if cell and i not in self._taken]

    def take(self, role: Role) -> int | None:
        found = [i for i in self.free() if role.matches(self.cells[i])]
        if len(found) > 1:
            exact = [i for i in found if role.is_chosen(self.cells[i])]
            exact = exact or [i for i in found if role.is_exactly(self.cells[i])]
            if role is NAME and not exact:  # "cell" is as exact a word for it
                exact = [i for i in found if self.cells[i].lower() == "cell"]
            if len(exact) != 1:
                raise self.place.error(
                    self.line,
                    f"the columns {listed(self.cells[i] for i in found)} could each be the "
                    f"{role.word}; head just one of them {role.word!r}, or choose it with "
                    + flag_for(role.word),
                )
            found = exact
        if not found:
            return None
        remark = _BRACKETS.search(self.cells[found[0]])
        is_understood = role is NAME or role.is_chosen(self.cells[found[0]])
        is_understood |= bool(remark and role.unit and remark[1].lower() == role.unit)
        if remark and not is_understood and not _HARMLESS_REMARK.fullmatch(remark[1]):
            cause = f"{shorten(self.cells[found[0]])} is read as the {role.word}"
            self.place.warn(self.line, f"{cause}; {shorten(remark[0])} is not used")
        return self.take_column(found[0])

    def assume(self, role: str, column: int) -> int:
        """Give a column with an unknown heading a role by where it stands, and say so."""
        if title := "".join(self.cells[column : column + 1]):
            cause = f"the column {shorten(title)} is read as {_ASSUMED.get(role, role)}"
            self.place.warn(self.line, f"{cause}; to confirm or change that, give {flag_for(role)}")
        return self.take_column(column)

    def lacks(self, *roles: str, advice: str = "") -> InputError:
        cause = f"no column is headed {' or '.join(map(repr, roles))}"
        seen = f"the headings are {listed(cell for cell in self.cells if cell)}"
        return self.place.error(self.line, f"{cause}; {seen}. Give {flag_for(*roles)}{advice}")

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
        self._has_unused |= bool(unused)
        self._taken.update(self.free())

    def check_widths(self, rows: Iterable[tuple[int, list[str]]]) -> None:
        """In text, a short row does not show which field it lacks. Only lists at the end of a row
        are commonly left off. Call this once the unused columns are known."""
        filled = [at for at, title in enumerate(self.cells) if title]
        if self.place.is_sheet or not filled:
            return
        titles = reversed([(at, self.cells[at]) for at in filled])
        required = next((at + 1 for at, title in titles if not _may_be_left_off(title)), 0)
        widths = [(len(cells), line) for line, cells in rows]
        if widths and (widest := max(widths)[0]) < (
            filled[-1] + 1 if self._has_unused else required
        ):
            raise self.place.error(
                self.line,
                f"the heading has {filled[-1] + 1} fields, but no row has more than {widest}, so "
                "the columns may be shifted; give each row a field for each heading",
            )
        if short := [line for width, line in widths if width < required]:
            cause = "this row has fewer fields than the heading, so its last columns count as empty"
            self.place.warn(short[0], cause + f" ({len(short):,} such rows)" * (len(short) > 1))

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
