"""Cell names in tables."""

import re
import unicodedata
from collections.abc import Hashable, Sequence

from ..._problem.notation import NO_BREAK_SPACE

_WHOLE = re.compile(r"(0|[1-9][0-9]{0,17})(?:[.,]0+)?")
_SPACES = "\u00a0\u2007\u2009\u202f\u3000"
_PLAIN_TWINS = str.maketrans(
    {
        **dict.fromkeys(_SPACES, NO_BREAK_SPACE),
        **{chr(0xFF10 + digit): str(digit) for digit in range(10)},
    }
)
_WIDE_SIGN = re.compile("[\uff0e\uff0d](?=[0-9])|(?<=[0-9])\uff05")  # point, minus and percent
_OUTSIDE_A_NUMBER = re.compile(rf"(?<![0-9]){NO_BREAK_SPACE}|{NO_BREAK_SPACE}(?![0-9]{{3}}\b)")


def plain_text(text: str) -> str:
    """Replace unusual spaces and full-width digits by their plain twins. A space that may group
    the thousands of a number becomes a no-break space."""
    if text.isascii():
        return text
    text = _OUTSIDE_A_NUMBER.sub(" ", text.translate(_PLAIN_TWINS))
    return _WIDE_SIGN.sub(lambda sign: unicodedata.normalize("NFKC", sign[0]), text)


def name_key(name: str) -> str:
    """Return one text for all the ways in which a program may save a name, such as 7 and 7.0."""
    if whole := _WHOLE.fullmatch(name):
        return whole[1]
    return _normal_form(plain_text(name))


def _normal_form(name: str) -> str:
    return unicodedata.normalize("NFC", name).replace(NO_BREAK_SPACE, " ")


def labels_for(names: Sequence[str]) -> tuple[Hashable, ...]:
    """Integers if every name is one, as in DIMACS files; otherwise the names as written."""
    if all(_WHOLE.fullmatch(name) for name in names):
        return tuple(int(name_key(name)) for name in names)
    return tuple(map(_normal_form, names))
