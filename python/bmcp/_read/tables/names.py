"""Cell names in tables."""

import re
import unicodedata
from collections.abc import Hashable, Sequence

_WHOLE = re.compile(r"(0|[1-9][0-9]{0,17})(?:[.,]0+)?")
_SPACES = "\u00a0\u2007\u2009\u202f\u3000"
_PLAIN_TWINS = str.maketrans(
    {**dict.fromkeys(_SPACES, " "), **{chr(0xFF10 + digit): str(digit) for digit in range(10)}}
)


def plain_text(text: str) -> str:
    """With non-breaking spaces and full-width digits as their plain twins."""
    return text if text.isascii() else text.translate(_PLAIN_TWINS)


def name_key(name: str) -> str:
    """The same for all the ways in which a program may save one name, such as 7 and 7.0."""
    if whole := _WHOLE.fullmatch(name):
        return whole[1]
    return unicodedata.normalize("NFC", plain_text(name))


def labels_for(names: Sequence[str]) -> tuple[Hashable, ...]:
    """Integers if every name is one, as in DIMACS files; otherwise the names as written."""
    if all(_WHOLE.fullmatch(name) for name in names):
        return tuple(int(name_key(name)) for name in names)
    return tuple(unicodedata.normalize("NFC", name) for name in names)
