"""The one grammar for numbers in text, whether they stand in a file, a flag or an argument.

A number has a point or a comma as its *decimal mark*. The other of the two, an apostrophe or a
no-break space may group its thousands. Most numbers can be read in only one way. The rest, such as
1,050, are *doubtful*. Those are read as the `Notation` of their source settles it, or refused.
"""

import numbers
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Context, Decimal
from enum import Enum, auto
from fractions import Fraction
from functools import cached_property

from .._base.errors import InputError, require_whole, shorten
from .._base.limits import MAX_COST, MAX_FREQUENCY
from .._base.notices import warn
from .units import HERTZ_IN, UNIT_PATTERN, unit_named, with_unit

NO_BREAK_SPACE = "\u00a0"
GROUP_MARKS = f"'\u2019{NO_BREAK_SPACE}"  # these never mark decimals

_MAX_LENGTH = 400  # of a number; any longer text would only cost time
_PLAIN_COST = re.compile(r"0\.[0-9]{1,30}|[0-9]{1,9}")  # no notation reads these differently
_HIGHEST_USUAL_FREQUENCY = 300 * 10**9
_UNIT_SUFFIX = re.compile(rf"\s*({UNIT_PATTERN})$")
_COST_SUFFIX = re.compile(r"(?<=[0-9.,])\s?(%|d[Bb][A-Za-z]?)$")
DECIBEL_ADVICE = (
    "Costs add up, and more must be worse. Convert a level L in dB or dBm to 10^(L/10), and a "
    "ratio or a loss L in dB to 10^(-L/10); then head the column 'interference'"
)
_LEAST_COUNT = 10  # beside a whole number from here on, a cost such as 1.250 may be a count too
_UNIT_HINT = "if it is a frequency, give --unit (unit= in Python)"


def _number_pattern(mark: str, other: str) -> re.Pattern[str]:
    plain = rf"(?:[0-9]+(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+]?[0-9]{{1,4}})?"
    # Four groups between points are a network address, which may well name an access point.
    groups = rf"(?:[{other}][0-9]{{3}}){{1,{2 if other == '.' else 6}}}"
    groups += rf"|(?:[{GROUP_MARKS}][0-9]{{3}})+"
    return re.compile(rf"[-+\u2212]?(?:{plain}|[1-9][0-9]{{0,2}}(?:{groups})(?:[{mark}][0-9]*)?)")


_PATTERN_FOR_MARK = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def split_unit(text: str) -> tuple[str, str | None]:
    """Take a unit such as kHz off the end of a number."""
    found = _UNIT_SUFFIX.search(text[-10:]) if text[-1:] in "zZ" else None
    return (text[: -len(found[0])], unit_named(found[1])) if found else (text, None)


def digits_of(text: str) -> str:
    """Take any unit off a number, be it of frequency, a percent sign or decibels."""
    return split_unit(text)[0] if text[-1:] in "zZ" else _COST_SUFFIX.sub("", text)


def possible_marks(text: str) -> list[str]:
    """List the decimal marks with which the text is a number."""
    if len(text) > _MAX_LENGTH:
        return []
    return [mark for mark, pattern in _PATTERN_FOR_MARK.items() if pattern.fullmatch(text)]


def is_number(text: str) -> bool:
    """Whether the text is a number in any notation, perhaps with a unit."""
    return (text.isascii() and text.isdigit()) or bool(possible_marks(digits_of(text)))


def value_with_mark(text: str, mark: str) -> Decimal:
    """Read a number for which `possible_marks` has this mark."""
    ungrouped = re.sub(f"[{'.' if mark == ',' else ','}{GROUP_MARKS}]", "", text)
    return Decimal(ungrouped.replace(mark, ".").replace("\u2212", "-"))


def rough_value(text: str) -> Decimal:
    """Read a number in its first possible notation. That will do to compare it with others."""
    digits = digits_of(text)
    return value_with_mark(digits, (possible_marks(digits) or ["."])[0])


class Basis(Enum):
    """How far a source's expected decimal mark can be trusted."""

    FORMAT = auto()  # the format defines it, as JSON does
    USUAL = auto()  # it is nearly always so, as with points in comma-separated text
    HINT = auto()  # it is often so, as with commas in semicolon-separated text


class Quantity(Enum):
    """What a number measures."""

    WHOLE = auto()  # a count, or a channel without a unit
    COORDINATE = auto()
    COST = auto()
    CHANNEL = auto()  # a channel or a distance between channels that has a unit


@dataclass
class Survey:
    """What the numbers of a source that are not doubtful show about its notation."""

    marks: set[str] = field(default_factory=set)  # the decimal marks that some number requires
    # Each quantity's highest number such as 950, beside which 1.050 is likely to be 1050.
    short_whole: dict[Quantity, int] = field(default_factory=dict)
    has_commas_between_channels: bool = False
    has_commas_within_channels: bool = False
    channels: set[Decimal] = field(default_factory=set)  # those that can be read in only one way


@dataclass(eq=False)
class Notation:
    """How one source writes its numbers. The errors say nothing of where a number stands."""

    unit: str | None = None
    """The unit of bare channels and distances."""
    expected_mark: str = "."
    basis: Basis = Basis.USUAL
    take_survey: Callable[[], Survey] | None = None
    """Only tables have this. In any other source, the commas of a list separate its items."""
    origin: str = ""
    """What goes in front of a warning."""
    stored: set[str] = field(default_factory=set)
    """Texts that stand for the numeric cells of a workbook. Their decimal mark is the point."""
    shown_in_groups: set[str] = field(default_factory=set)
    """Whole numbers that a workbook displays with thousands separators."""
    _warned_of: set[str] = field(default_factory=set)

    @cached_property
    def survey(self) -> Survey:
        """It is taken when the first doubtful number is met, since most sources have none."""
        return self.take_survey() if self.take_survey else Survey()

    @property
    def settled_mark(self) -> str | None:
        """The decimal mark, if all of the source's other numbers agree on one."""
        return next(iter(self.survey.marks)) if len(self.survey.marks) == 1 else None

    def warn_once(self, topic: str, message: str) -> None:
        if topic not in self._warned_of:
            self._warned_of.add(topic)
            warn(self.origin + message)

    def whole(self, text: str, what: str, limit: int, hint: str = "") -> int:
        """Read a whole number from 0, which may be written as 2, 2.0, 2,0 or 2e0."""
        if text.isascii() and text.isdigit() and len(text) < 20 and (plain := int(text)) <= limit:
            return plain
        value = self._value(text, what, Quantity.WHOLE, hint)
        if value < 0:
            raise _error(what, text, "is negative")
        if value > limit:
            raise _error(what, text, f"is above the limit of {limit:,}")
        if value != int(value):
            raise _error(what, text, "is fractional; it must be a whole number", hint)
        return int(value)

    def coordinate(self, text: str, what: str, is_degrees: bool = False) -> float:
        marks = possible_marks(text)
        if is_degrees and len(marks) == 2:  # no angle has thousands
            return float(min((value_with_mark(text, mark) for mark in marks), key=abs))
        return float(self._value(text, what, Quantity.COORDINATE))

    def cost(self, text: str, what: str = "cost") -> Decimal:
        if _PLAIN_COST.fullmatch(text):
            return Decimal(text)
        suffix = _COST_SUFFIX.search(text)
        if suffix and suffix[1] != "%":
            raise _error(what, text, f"is in decibels. {DECIBEL_ADVICE}")
        value = self._value(text[: suffix.start()] if suffix else text, what, Quantity.COST)
        if suffix:
            value = value.scaleb(-2, Context(prec=_MAX_LENGTH))
        if value < 0:
            raise _error(what, text, f"is negative, as a level in dBm is. {DECIBEL_ADVICE}")
        if value > MAX_COST:
            raise _error(what, text, f"is above the limit of {MAX_COST:,}")
        return value

    def channel(self, text: str, what: str, limit: int, unit: str | None = None) -> int:
        """Read a channel, or a distance between channels. With units, the result is in hertz.

        `unit` is that of the number's heading. A unit in the text itself goes before it.
        """
        number, own_unit = split_unit(text)
        if self.unit is None:
            if own_unit and possible_marks(number):
                raise _error(what, text, "has a unit; give --unit (unit= in Python) to use it")
            return self.whole(text, what, limit, _UNIT_HINT)
        unit = own_unit or unit or self.unit
        hertz = Fraction(self._value(number, what, Quantity.CHANNEL)) * HERTZ_IN[unit]
        if hertz < 0:
            raise _error(what, text, "is negative")
        if hertz > (limit := min(limit, MAX_FREQUENCY)):
            raise _error(what, text, f"is above the limit of {with_unit(limit, unit)}")
        if hertz.denominator != 1:
            raise _error(what, text, f"in {unit} is not a whole number of hertz")
        if hertz > _HIGHEST_USUAL_FREQUENCY:
            self.warn_once("high", f"{shorten(text)} in {unit} is above 300 GHz; check its unit")
        return int(hertz)

    def argument(self, value: object, what: str, limit: int) -> int:
        """Read a channel or a distance that is text, or a Python number in this notation's unit.
        A float counts as its shortest decimal."""
        if isinstance(value, str):
            return self.channel(value.strip(), what, limit)
        if not isinstance(value, numbers.Real | Decimal):
            raise InputError(f"the {what} must be a number, not {shorten(value)}")
        if self.unit is None and isinstance(value, numbers.Integral | Fraction):
            return require_whole(value, f"the {what}", 0, limit)
        return Notation(self.unit, basis=Basis.FORMAT).channel(shorten(value), what, limit)

    def _value(self, text: str, what: str, quantity: Quantity, hint: str = "") -> Decimal:
        readings = {mark: value_with_mark(text, mark) for mark in possible_marks(text)}
        if not readings:
            raise _error(what, text, "is not a number")
        if len(set(readings.values())) == 1:
            return readings.popitem()[1]
        if mark := self._mark_for_doubtful(text, quantity):
            return readings[mark]
        small, large = (f"{value.normalize():f}" for value in sorted(readings.values(), key=abs))
        cause = (
            f"could be {small} with decimals, or {large} with a thousands separator; write it "
            "without the separator, or with a fourth decimal"
        )
        raise _error(what, text, cause, hint)

    def _mark_for_doubtful(self, text: str, quantity: Quantity) -> str | None:
        """Return the decimal mark by which to read a number such as 1,050, if one is settled."""
        if text in self.stored:
            return "."
        if self.settled_mark:
            return self.settled_mark
        # Only the expectation is left. It may say that a mark stands for decimals, but it is too
        # weak to multiply a number by 1,000, or to overrule other numbers that disagree.
        if self.survey.marks or self.expected_mark not in text:
            return None
        if self.basis is Basis.FORMAT:
            return self.expected_mark
        if quantity is Quantity.WHOLE:
            return None
        whole = self.survey.short_whole.get(quantity, 0)
        if self.basis is Basis.USUAL and (not whole or quantity is Quantity.CHANNEL):
            return self.expected_mark
        is_count = quantity is Quantity.COST and whole >= _LEAST_COUNT
        if is_count or (whole and self.basis is Basis.HINT):
            return None
        self.warn_once("decimals", f"{shorten(text)} is read as having decimals, not thousands")
        return self.expected_mark


def _error(what: str, text: str, cause: str, hint: str = "") -> InputError:
    return InputError(f"the {what} {shorten(text)} {cause}{'; ' * bool(hint)}{hint}")
