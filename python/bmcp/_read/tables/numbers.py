"""Whole numbers as people and spreadsheets write them."""

import re
from decimal import Decimal

from ..._base.errors import shorten
from .source import Place

_NUMBER = re.compile(r"[-+\u2212]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]{1,4})?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def parse_whole(text: str, what: str, limit: int, place: Place, line: int) -> int:
    """2, 2.0, 2,0 and 2e0 all mean 2. Anything negative, fractional or unclear is an error."""
    if text.isascii() and text.isdigit() and len(text) < 20 and (value := int(text)) <= limit:
        return value
    if not is_number(text):
        cause = "is not a number"
    elif _THOUSANDS.fullmatch(text):
        cause = "could have decimals or a thousands separator; write it as plain digits"
    elif (number := Decimal(text.replace(",", ".").replace("\u2212", "-"))) < 0:
        cause = "is negative"
    elif number > limit:
        cause = f"is above the limit of {limit:,}"
    elif number != int(number):
        cause = "is fractional; it must be a whole number"
    else:
        return int(number)
    raise place.error(line, f"the {what} {shorten(text)} {cause}")


def parse_decimal(text: str, what: str, place: Place, line: int) -> float:
    """With a point or a comma as the decimal mark."""
    if not is_number(text):
        raise place.error(line, f"the {what} {shorten(text)} is not a number")
    return float(text.replace(",", ".").replace("\u2212", "-"))
