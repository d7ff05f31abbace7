"""The solver's table of the kinds of rule, with a module for each."""

from typing import Any

from ..._problem.rules import BASIC_KINDS, Rules
from .conflicts import ConflictHandler
from .differences import DifferenceHandler
from .duplex import DuplexHandler
from .intermod import IntermodHandler
from .kind import Handler, Nogood

__all__ = ["KINDS", "NATIVE_KINDS", "Nogood", "handlers_of"]

KINDS: dict[str, type[Handler[Any]]] = {
    "duplex": DuplexHandler,
    "conflicts": ConflictHandler,
    "differences": DifferenceHandler,
    "intermod": IntermodHandler,
}
NATIVE_KINDS = BASIC_KINDS | {"differences"}  # those that cpp/model/network.hpp holds


def handlers_of(rules: Rules) -> list[Handler[Any]]:
    return [handler(kind) for handler, kind in rules.looked_up(KINDS, "the solver")]
