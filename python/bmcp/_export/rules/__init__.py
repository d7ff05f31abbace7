"""How each kind of rule is exported. Integer programs and formulas hold the basic kinds, so any
other kind is restated in those, or refused."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..._problem.instance import Instance
from ..._problem.rules import Kind, Rules
from . import differences

Restate = Callable[[Any, Rules, int], Kind]  # it takes the kind, all rules, and the band's top


def _as_it_is(kind: Kind, rules: Rules, top: int) -> Kind:
    return kind


KINDS: dict[str, Restate | None] = {  # None refuses a kind
    "duplex": _as_it_is,
    "conflicts": _as_it_is,
    "differences": differences.as_conflicts,
    "intermod": None,
}


def in_basic_kinds(instance: Instance, top: int) -> Instance:
    """Return an instance that has the same plans up to this channel."""
    if (rules := instance._rules) is None:
        return instance
    stated = {key: restate for key, restate in KINDS.items() if restate}
    basic = replace(rules, kinds={})
    for restate, kind in rules.looked_up(stated, "a formula or an integer program"):
        basic = basic.adding(restate(kind, rules, top))
    return replace(instance, _rules=basic)
