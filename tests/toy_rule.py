"""A kind of rule that bmcp does not have, with the least that each stage asks of one.

The rule (u, v, w) says that no channel of u and channel of v add up to a channel of w.
"""

import itertools
from typing import ClassVar

from bmcp._check import rules as check_rules
from bmcp._check.rules.kind import Test
from bmcp._export import rules as export_rules
from bmcp._problem import rules as problem_rules
from bmcp._problem.placed import Violation
from bmcp._problem.rules.kind import Table
from bmcp._solver import rules as solver_rules
from bmcp._solver.rules.kind import Handler


def sums_in(plan, rows):
    for cells in rows:
        for a, b, c in itertools.product(*(plan.get(v, ()) for v in cells)):
            if a + b == c:
                yield tuple(zip(cells, (a, b, c), strict=True))


class Sums(Table):
    key, title, version, width = "sums", "sums", 3, 3
    cell_columns: ClassVar = [0, 1, 2]

    @classmethod
    def read(cls, given, rules):
        rules.add(cls.of([[rules.cells.number(cell, "sums") for cell in row] for row in given]))

    def written(self, names):
        return ([names[v] for v in row] for row in self.rows.tolist())

    def violations(self, placed):
        plan = {v: placed.channels[placed.owners == v].tolist() for v in range(len(placed.labels))}
        return (Violation(own, "two channels add up") for own in sums_in(plan, self.rows.tolist()))


class SumTest(Test):
    def broken(self, plan, names):
        return ("two channels add up" for _ in sums_in(plan, self.kind.rows.tolist()))


ROWS = {
    "problem": (problem_rules.KINDS, Sums),
    "solver": (solver_rules.KINDS, Handler),
    "check": (check_rules.KINDS, SumTest),
    "export": (export_rules.KINDS, None),
}


def register():
    """For a process that runs nothing else."""
    for table, row in ROWS.values():
        table["sums"] = row
