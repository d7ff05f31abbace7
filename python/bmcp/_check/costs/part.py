"""A part of a certificate: some groups of cells, and the rules and costs among them."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._base.errors import shorten
from ..._problem.graph import Bools, Ints
from ..._problem.instance import Instance
from ..fields import Refusal, sequence
from ..rules import tests_of
from ..rules.kind import PairRule
from .remainder import Remainder

Pair = tuple[int, int]  # two cells, the lower first


@dataclass
class Between:
    """This is all that two cells have to do with each other, or one cell with itself."""

    separation: int = 0
    soft: list[tuple[int, int]] = field(default_factory=list)  # distance and cost
    differences: list[tuple[list[int], int]] = field(default_factory=list)  # run and cost
    rules: list[PairRule] = field(default_factory=list)


@dataclass
class Part:
    fields: dict[str, Any]
    remainder: Remainder
    groups: list[list[int]]
    between: dict[Pair, Between] = field(default_factory=lambda: defaultdict(Between))

    @property
    def cells(self) -> list[int]:
        return [v for group in self.groups for v in group]


def read_parts(instance: Instance, listed: Any, remainder: Remainder) -> list[Part]:
    """No cell may be in two parts, or twice in one."""
    index = {str(label): v for v, label in enumerate(instance.labels)}
    part_of = np.full(len(instance), -1)

    def cell(name: Any, number: int) -> int:
        v = index.get(name, -1) if isinstance(name, str) else -1
        if v not in remainder.channels:
            raise Refusal(f"{shorten(name)} is no cell that has a channel left to take")
        if part_of[v] >= 0:
            raise Refusal(f"the cell {shorten(name)} is in its parts twice")
        part_of[v] = number
        return v

    parts = []
    for number, fields in enumerate(sequence(listed, "its parts", 0, len(instance))):
        if not isinstance(fields, dict):
            raise Refusal("each of its parts must be a JSON object")
        named = sequence(fields.get("groups"), "the groups of a part", 1, len(instance))
        groups = [[cell(name, number) for name in sequence(own, "a group", 1, 2)] for own in named]
        parts.append(Part(fields, remainder, groups))
    _file_rules_and_costs(parts, part_of, remainder)
    return parts


def _file_rules_and_costs(parts: list[Part], part_of: Ints, remainder: Remainder) -> None:
    def share_a_part(u: Ints, v: Ints) -> Bools:
        remainder.deadline.check()
        share: Bools = (part_of[u] == part_of[v]) & (part_of[u] >= 0)
        return share

    def within_parts(rows: Ints) -> list[list[int]]:
        listed: list[list[int]] = rows[share_a_part(rows[:, 0], rows[:, 1])].tolist()
        return listed

    def between(u: int, v: int) -> Between:
        return parts[int(part_of[u])].between[min(u, v), max(u, v)]

    for u, v, separation in within_parts(remainder.graph.edges):
        between(u, v).separation = separation
    for v in np.flatnonzero(part_of >= 0).tolist():
        between(v, v).separation = int(remainder.graph.cosite[v])
    for u, v, distance, cost in within_parts(remainder.costs.soft):
        between(u, v).soft.append((distance, cost))
    for u, v, *run, cost in within_parts(remainder.costs.differences):
        between(u, v).differences.append((run, cost))
    for test in tests_of(remainder.rules):
        for rule in test.pair_rules(share_a_part):
            between(rule.u, rule.v).rules.append(rule)
