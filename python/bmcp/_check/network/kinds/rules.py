"""The kind `rules`. Every plan holds the fixed channels. So no plan exists if they break a rule,
and otherwise every plan pays what they cost."""

import math

from ..argument import Argument


def bound(argument: Argument) -> float:
    return math.inf if argument.cells.has_contradiction() else argument.base()
