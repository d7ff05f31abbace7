"""What the format of a numeric cell says about the unit of its number.

A format has up to four sections between semicolons, each perhaps with a condition such as [>=1000].
Text in quotes or after a backslash is displayed as it stands. Each comma after the last digit
divides the displayed number by 1,000, and a percent sign multiplies it by 100.
"""

import operator
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from ..._problem.units import unit_in

_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[([^\]]*)\]|[_*].|(.)', re.DOTALL)
_CONDITION = re.compile(r"\s*(<=|>=|<>|<|>|=)\s*(-?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]{1,3})?)\s*")
_DECIBELS = re.compile(r"\bdB[A-Za-z]?\b")
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


class Display(NamedTuple):
    unit: str  # of frequency, or decibels
    number: Decimal  # as it is displayed, with all its digits


class _Section(NamedTuple):
    condition: tuple[str, Decimal] | None
    unit: str | None
    exponent: int


def displayed(number_format: str, stored: str) -> Display | None:
    """Return None unless the format shows a unit beside this number."""
    if not (sections := _sections(number_format)):
        return None
    value = Decimal(stored)
    for section in sections:
        if section.condition is None or _TESTS[section.condition[0]](value, section.condition[1]):
            return Display(section.unit, value.scaleb(section.exponent)) if section.unit else None
    return None


@lru_cache(maxsize=1000)
def _sections(number_format: str) -> list[_Section]:
    """Return those for numbers, with the conditions that their places imply. There are none if no
    section has a unit."""
    groups: list[list[re.Match[str]]] = [[]]
    for token in _TOKEN.finditer(number_format):
        if token[4] == ";":
            groups.append([])
        else:
            groups[-1].append(token)
    sections = [_section(tokens) for tokens in groups[:3]]
    implied = {2: [">="], 3: [">", "<"]}.get(len(sections), [])
    for at, test in enumerate(implied):
        if sections[at].condition is None:
            sections[at] = sections[at]._replace(condition=(test, Decimal(0)))
    return sections if any(section.unit for section in sections) else []


def _section(tokens: list[re.Match[str]]) -> _Section:
    tests = [found for token in tokens if (found := _CONDITION.fullmatch(token[3] or ""))]
    code = "".join(token[4] or " " for token in tokens)
    # Some programs write a unit as a currency, in the form [$kHz].
    text = "".join(token[1] or token[2] or token[4] or f" {token[3] or ''} " for token in tokens)
    text = re.sub("[0#?]|General", " ", text)
    decibels = _DECIBELS.search(text)
    commas = sum(map(len, re.findall(r"(?<=[0#?.]),+(?![0#?,])", code)))
    condition = (tests[0][1], Decimal(tests[0][2])) if tests else None
    unit = decibels[0] if decibels else unit_in(text)
    return _Section(condition, unit, 2 * code.count("%") - 3 * commas)
