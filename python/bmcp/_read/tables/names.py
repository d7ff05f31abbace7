"""Cell names in tables, and the words that head their columns."""

import re
import unicodedata
from collections.abc import Hashable, Sequence

_WHOLE = re.compile(r"(0|[1-9][0-9]{0,17})(?:[.,]0+)?")


def _words(pattern: str) -> re.Pattern[str]:
    """Matches a whole heading in any case, with perhaps a unit in brackets or a colon."""
    return re.compile(rf"(?:{pattern})\s*(?:[(\[].*[)\]])?\s*[:=]?", re.IGNORECASE)


DEMAND = _words(r"(?:(?:channel|cell)[ _])?demands?(?:[ _](?:vector|row))?")
FROM = _words(r"(?:from|source)(?:[ _]cell)?")
TO = _words(r"(?:to|target)(?:[ _]cell)?")
SEPARATION = _words(r"(?:min\.?[ _]|minimum[ _])?(?:separations?|sep|distance)")
COSITE = _words(r"co[-_ ]?site(?:[ _]separation)?")
NAME = _words(r"(?:cell|site|node|vertex|transmitter)s?(?:[ _](?:name|id))?|name|id|label")


def find_column(heading: re.Pattern[str], cells: Sequence[str]) -> int | None:
    return next((i for i, cell in enumerate(cells) if heading.fullmatch(cell)), None)


def name_key(name: str) -> str:
    """The same for all the ways in which a program may save one name, such as 7 and 7.0."""
    if whole := _WHOLE.fullmatch(name):
        return whole[1]
    return unicodedata.normalize("NFC", name)


def labels_for(names: Sequence[str]) -> tuple[Hashable, ...]:
    """Integers if every name is one, as in DIMACS files; otherwise the names as written."""
    if all(_WHOLE.fullmatch(name) for name in names):
        return tuple(int(name_key(name)) for name in names)
    return tuple(unicodedata.normalize("NFC", name) for name in names)
