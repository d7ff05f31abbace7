"""The checker's own table of the kinds of rule, with a module for each."""

from typing import Any

from ..._problem.rules import Rules
from .conflicts import ConflictTest
from .differences import DifferenceTest
from .duplex import DuplexTest
from .intermod import IntermodTest
from .kind import Test

KINDS: dict[str, type[Test[Any]]] = {
    "duplex": DuplexTest,
    "conflicts": ConflictTest,
    "differences": DifferenceTest,
    "intermod": IntermodTest,
}


def tests_of(rules: Rules) -> list[Test[Any]]:
    return [test(kind) for test, kind in rules.looked_up(KINDS, "the checker")]
