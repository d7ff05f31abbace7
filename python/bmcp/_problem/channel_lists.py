"""Reads lists of channels, such as `1-10 14, 20..30` or `470.1-478/0.025`.

A list is items between spaces, commas or semicolons. An item is a channel, a range, or a range
with a step. A comma or a no-break space between two digits is a *joint*: it may separate two
items, or belong to one number. A list with joints thus has a *split* and a *joined* reading.
"""

import numbers
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import pairwise
from typing import Any

import numpy as np

from .._base.errors import InputError, require_whole, shorten
from .._base.limits import MAX_COLOR
from .channels import ChannelSet, Run
from .notation import (
    GROUP_MARKS,
    NO_BREAK_SPACE,
    Notation,
    Survey,
    possible_marks,
    rough_value,
    split_unit,
    value_with_mark,
)
from .units import UNIT_PATTERN, unit_in, with_unit

Item = list[str]  # the first channel, and perhaps the last and the step

_NUMBER = rf"([0-9][0-9.,{GROUP_MARKS}]*(?:[eE]\+?[0-9]+)?(?:{UNIT_PATTERN})?)"
_ITEM = re.compile(rf"{_NUMBER}(?:-{_NUMBER}(?:/{_NUMBER})?)?")
_JOINT = re.compile(rf"(?<=[0-9])[,{NO_BREAK_SPACE}](?=[0-9])")
_THOUSANDS_JOINT = re.compile(rf"(?<=[0-9])[,{NO_BREAK_SPACE}](?=[0-9]{{3}}(?![0-9]))")
_SPACE_BEFORE_THOUSANDS = re.compile(r"(?<=[0-9]) (?=[0-9]{3}(?![0-9]))")
_BETWEEN_ITEMS = re.compile(rf"[^\S{NO_BREAK_SPACE}]|;|(?<![0-9])[,\s]|[,\s](?![0-9])")
_DATE = re.compile(
    r"[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}([ T][0-9:.]+)?"  # as a workbook holds it
    r"|(?:[0-9]{4}|[0-3]?[0-9])([-/.])[0-3]?[0-9]\2[0-9]{2,4}( [0-9:]+)?"
    r"|[0-9]{1,2}[-. ]+[^\W\d]{3,9}\.?([-. ]+[0-9]{2,4})?"  # 10-Jan
    r"|[^\W\d]{3}[-. ]+[0-9]{2}"  # Jan-10
)
_NEAR = 4  # the factor within which the channels of one table usually lie
_MAX_SPREAD = 20  # frequencies of one list that lie further apart than this factor are suspect
RETYPE_ADVICE = "Format the column as text and then type the list again, or write it as 1..10"


def parse_channels(
    text: str,
    what: str,
    notation: Notation | None = None,
    unit: str | None = None,
    is_blocked: bool = False,
) -> ChannelSet:
    """Read a list. `unit` is that of its heading. A range of frequencies needs a step, unless it
    is blocked: then it covers all between its ends."""
    notation = notation or Notation()
    try:
        if _DATE.fullmatch(text.strip()) and not unit_in(text):
            raise InputError(
                f"{shorten(text)} is a date; a spreadsheet turns a range such as 1-10 into one. "
                + RETYPE_ADVICE
            )
        if text in notation.shown_in_groups:
            _doubt_groups(int(text), notation)
        items = _chosen_reading(_tidied(text), notation)
        runs = [_run(item, notation, unit, is_blocked) for item in items]
        if notation.unit:
            _doubt_spread(text, runs, notation)
        return ChannelSet.of_runs(runs)
    except InputError as error:
        raise InputError(f"{what}: {error}") from None


def survey_list(text: str, notation: Notation, survey: Survey) -> list[str]:
    """Note what a list shows about its source's commas. Return the numbers that it surely has."""
    text = _tidied(text)
    split, joined = _readings(text)
    if split and joined:
        # Without a unit, 36,40 can only be a list.
        is_list = not notation.unit and _rises(split) and not _could_be_whole(text, joined)
        survey.has_commas_between_channels |= is_list
        return []
    if _JOINT.search(text):
        survey.has_commas_between_channels |= bool(split)
        survey.has_commas_within_channels |= bool(joined)
    items = joined or split or []
    survey.channels.update(end for ends in _ends(items) for end in ends)
    return [number for item in items for number in item]


def _tidied(text: str) -> str:
    """Write every range with a hyphen, and leave no space within an item."""
    text = " ".join(re.split(rf"[^\S{NO_BREAK_SPACE}]+", text.strip().strip("[]{}")))
    text = re.sub(r"\s?(?:-|\u2013|\.\.)\s?", "-", text)
    return re.sub(rf"\s?(/)\s?|\s(?={UNIT_PATTERN})", r"\1", text)


def _words(text: str) -> list[str]:
    return [word for word in _BETWEEN_ITEMS.split(text) if word]


def _item(word: str) -> Item | None:
    """Return the one to three numbers of an item, or None if the word is none. People write the
    channel 6 as 06, but 050 and 00 can only be the thousands or the decimals of another number."""
    found = _ITEM.fullmatch(word)
    parts = [part for part in found.groups() if part] if found else []
    digits = [split_unit(part)[0] for part in parts]
    is_valid = all(possible_marks(own) and not re.fullmatch("00|0[0-9]{2,}", own) for own in digits)
    return parts if parts and is_valid else None


def _reading(text: str) -> list[Item] | None:
    """Return the items, with any joints as parts of numbers, or None if one is no item."""
    items = [_item(word) for word in _words(text)]
    return None if None in items else [item for item in items if item]


def _readings(text: str) -> tuple[list[Item] | None, list[Item] | None]:
    """Return the split and the joined reading. None stands for one that makes no sense."""
    if not _JOINT.search(text):
        return _reading(text), None
    split, joined = _reading(_JOINT.sub(" ", text)), _reading(text)
    # Nobody lists 4, 0, 5 and 0 as "4,0 5,0".
    if split and joined and len(joined) > 1 and _overlaps(split) and not _overlaps(joined):
        return None, joined
    return split, joined


def _chosen_reading(text: str, notation: Notation) -> list[Item]:
    split, joined = _readings(text)
    if split is not None and joined is None and NO_BREAK_SPACE not in text:
        _doubt_spaces(text, split, notation)
        return split
    if split is None and joined is not None:
        return joined
    if split is None or joined is None:
        word = next((word for word in _words(_JOINT.sub(" ", text)) if not _item(word)), text)
        raise InputError(f"{shorten(word)} is not a channel or a range such as 1-10 or 100-200/25")
    if notation.take_survey:
        chosen = _reading_in_table(text, split, joined, notation)
    else:
        chosen = _reading_in_plain_text(text, split, joined, notation)
    if chosen is None:
        hint = ", and write decimals with a point" if notation.unit else ""
        raise InputError(_both_readings(text, split, joined) + hint)
    return chosen


def _reading_in_table(
    text: str, split: list[Item], joined: list[Item], notation: Notation
) -> list[Item] | None:
    """A spreadsheet may have written the list's commas, so its other cells must settle them."""
    survey = notation.survey
    mark = notation.settled_mark or (None if survey.marks else notation.expected_mark)
    has_decimal_comma = "," in text and mark == ","
    if has_decimal_comma and notation.unit:
        return joined  # 446,1
    if "," in text and _has_zero_decimals(joined):  # 4,0
        is_number = has_decimal_comma and not survey.has_commas_between_channels
        return joined if is_number else None
    if _has_thousands_only(text):  # 101,102
        return _list_or_thousands(split, joined, survey)
    if notation.unit:
        return split if mark == "." and _rises(split) else None
    # Only the split reading is whole. But 446,1 is more likely a frequency that lacks --unit.
    is_list = _rises(split) or mark == "." or survey.has_commas_between_channels
    return split if is_list else None


def _list_or_thousands(split: list[Item], joined: list[Item], survey: Survey) -> list[Item] | None:
    """Follow the commas of the table's other lists, or else the size of its other channels."""
    if survey.has_commas_within_channels:
        return None if survey.has_commas_between_channels else joined
    low, high = min(survey.channels, default=0), max(survey.channels, default=0)
    is_near = all(low / _NEAR <= a and b <= high * _NEAR for a, b in _ends(split))
    is_list = survey.has_commas_between_channels or (is_near and high < 1000)
    return split if is_list and not _overlaps(split) else None


def _reading_in_plain_text(
    text: str, split: list[Item], joined: list[Item], notation: Notation
) -> list[Item] | None:
    """Here a comma separates items. That is doubted where it gives a strange list, or where a
    frequency such as 470,500 could well be meant."""
    has_thousands = _THOUSANDS_JOINT.search(text) is not None
    if NO_BREAK_SPACE in text or (has_thousands and _overlaps(split)):
        return None
    if notation.unit and not _rises(split):
        return None
    could_be_decimals = notation.unit and "." not in text
    if could_be_decimals or (has_thousands and not _rises(split)):
        notation.warn_once("commas", f"{_both_readings(text, split, joined)}; using the first")
    return split


def _doubt_spread(text: str, runs: list[Run], notation: Notation) -> None:
    """A comma, a space or a unit that was meant otherwise gives frequencies that are far apart."""
    starts = [first for first, _, _ in runs if first]
    if starts and max(starts) > _MAX_SPREAD * min(starts):
        low, high = (with_unit(end, notation.unit) for end in (min(starts), max(starts)))
        cause = f"{shorten(text)} has both {low} and {high}; check its commas, spaces and units"
        notation.warn_once("spread", cause)


def _doubt_spaces(text: str, split: list[Item], notation: Notation) -> None:
    """Ordinary spaces separate items, but some people group thousands with them."""
    grouped = _SPACE_BEFORE_THOUSANDS.sub(NO_BREAK_SPACE, text)
    if grouped != text and not _rises(split) and (joined := _reading(grouped)):
        if _overlaps(split):
            raise InputError(_both_readings(text, split, joined))
        notation.warn_once("spaces", f"{_both_readings(text, split, joined)}; using the first")


def _doubt_groups(number: int, notation: Notation) -> None:
    """A spreadsheet takes a typed list such as 101,102 for one number, and displays it as typed."""
    shown = f"{number:,}"
    as_list = _reading(shown.replace(",", " "))
    if as_list and _rises(as_list):
        notation.warn_once(
            "groups",
            f"the cell that shows {shown} holds the one channel {number}. If it was meant as a "
            "list, format the column as text and then type the list again",
        )


def _both_readings(text: str, split: list[Item], joined: list[Item]) -> str:
    def written(items: list[Item], mark: str) -> str | None:
        parts = [[split_unit(part)[0] for part in item] for item in items]
        if not all(mark in possible_marks(part) for item in parts for part in item):
            return None
        values = [[f"{value_with_mark(part, mark):f}" for part in item] for item in parts]
        return shorten("; ".join("/".join(["-".join(item[:2]), *item[2:]]) for item in values))

    others = dict.fromkeys(filter(None, (written(joined, mark) for mark in ".,")))
    as_list = written(split, ".") or shorten(_JOINT.sub("; ", text))
    return (
        f"{shorten(text)} could be the list {as_list}, or {' or '.join(others)}; put a space "
        "after each comma of a list, and no thousands separator in a number"
    )


def _ends(items: list[Item]) -> list[tuple[Decimal, Decimal]]:
    """Return the first and the last channel of each item, roughly: only their order matters."""
    return [(rough_value(item[0]), rough_value(item[:2][-1])) for item in items]


def _rises(items: list[Item]) -> bool:
    ends = _ends(items)
    return all(a <= b for a, b in ends) and all(a[1] < b[0] for a, b in pairwise(ends))


def _overlaps(items: list[Item]) -> bool:
    ends = sorted(_ends(items))
    return any(a > b for a, b in ends) or any(a[1] >= b[0] for a, b in pairwise(ends))


def _has_thousands_only(text: str) -> bool:
    return _THOUSANDS_JOINT.findall(text) == _JOINT.findall(text)


def _could_be_whole(text: str, joined: list[Item]) -> bool:
    return _has_thousands_only(text) or _has_zero_decimals(joined)


def _has_zero_decimals(items: list[Item]) -> bool:
    """Whether every comma leads to zeros alone, as in 4,0."""
    return all(
        re.fullmatch(rf"[0-9.{GROUP_MARKS}]+(,0+)?", part) for item in items for part in item
    )


def _run(item: Item, notation: Notation, unit: str | None, is_blocked: bool) -> Run:
    ends, written = item[:2], shorten("/".join(["-".join(item[:2]), *item[2:]]))
    unit_of_ends = split_unit(ends[-1])[1] or unit  # in 470-478 MHz it is meant for both
    first, last = (
        notation.channel(end, "channel", MAX_COLOR, unit_of_ends) for end in (ends[0], ends[-1])
    )
    step = notation.channel(item[2], "step", MAX_COLOR, unit) if item[2:] else 1
    if last < first or step == 0:
        raise InputError(f"the range {written} runs backwards or has no step")
    if notation.unit and last > first and not item[2:] and not is_blocked:
        raise InputError(f"the range {written} needs its raster, as in 470.1-478/0.025")
    if 0 < last - first < step:
        notation.warn_once("step", f"the range {written} holds only its first channel")
    return first, last, step


def as_channels(
    value: Any, what: str, notation: Notation | None = None, is_blocked: bool = False
) -> ChannelSet:
    """Take text, a number, a range, or any collection of those. Only text has a notation."""
    if isinstance(value, ChannelSet):
        return value
    if isinstance(value, np.ndarray):
        value = value.tolist()
    is_single = isinstance(value, str | range | numbers.Number)
    if not is_single and (isinstance(value, bytes | Mapping) or not isinstance(value, Iterable)):
        raise InputError(f"{what} must be a list of channels, not {shorten(value)}")
    runs: list[Run] = []
    for item in [value] if is_single else value:
        if type(item) is int and 0 <= item <= MAX_COLOR:
            runs.append((item, item, 1))
        elif isinstance(item, str):
            runs += parse_channels(item, what, notation, is_blocked=is_blocked).runs()
        elif isinstance(item, range):
            ends = sorted(as_channel(end, what) for end in (*item[:1], *item[-1:]))
            runs += [(ends[0], ends[1], abs(item.step))] if ends else []
        else:
            runs.append((as_channel(item, what), as_channel(item, what), 1))
    return ChannelSet.of_runs(runs)


def as_channel(value: Any, what: str) -> int:
    if isinstance(value, bool):
        raise InputError(f"{what}: a channel must be a whole number, not {value}")
    return require_whole(value, f"{what}: a channel", 0, MAX_COLOR)
