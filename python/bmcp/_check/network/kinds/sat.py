"""The kind `sat` has an LRAT proof about the formula of its members.

Every plan of the members satisfies that formula, and its value is at least the base plus the
number of soft literals that it makes false. The proof derives one of three things:

- the empty clause, so that the members have no plan;
- with `least_true`, the empty clause from the added claim that so many soft literals hold.
  Version 5 may add further clauses to that claim, and shortcuts.py says why they lose nothing;
- for each of the `cores`, that one of its literals is false, which costs one for each core.

Version 6 may add nogoods (nogoods.py). Under an objective of costs, the empty clause then proves
the certificate's bound.
"""

import math
from collections.abc import Iterator
from itertools import islice

from ...._problem.costs import Amount
from ...fields import Refusal, amount, integer, integers, sequence
from ...lrat import derive_by_lrat
from ...lrat_file import open_proof, read_steps
from ..argument import Argument
from ..clauses import FALSE, TRUE, Formula
from ..nogoods import read_nogoods
from ..scope import Scope
from ..shortcuts import Shortcuts
from ..twins import read_twins

_MAX_CORES = _MAX_CORE_SIZE = 1_000_000


def bound(argument: Argument) -> Amount | float:
    fields, scope, twins = argument.fields, _scope(argument), read_twins(argument)
    formula = _formula(argument, scope, twins)
    empty_clause: list[frozenset[int]] = [frozenset()]
    if "least_true" in fields:
        _derive(argument, formula, empty_clause)
        false_literals = formula.soft.total() - fields["least_true"] + 1
    elif argument.objective.is_span or fields.get("bound") is None:
        _derive(argument, formula, empty_clause)
        return scope.span_if_refuted() if argument.objective.is_span else math.inf
    elif argument.objective.uses_costs:
        _derive(argument, formula, empty_clause)
        return amount(fields["bound"], "its bound")
    else:
        cores = fields.get("cores", [])
        _derive(argument, formula, [frozenset(-literal for literal in core) for core in cores])
        false_literals = formula.soft[FALSE] + len(cores)
    cost_of_each = 2 if twins else 1
    return int(argument.base() + cost_of_each * false_literals)


def clauses(argument: Argument) -> Iterator[list[int]]:
    return _formula(argument, _scope(argument), read_twins(argument)).clauses()


def _scope(argument: Argument) -> Scope:
    loose = set(argument.cells.members(argument.fields.get("loose", []), "the loose members"))
    if loose and not argument.objective.counts_changes:
        raise Refusal(f"loose members do not bound the objective {argument.objective.name}")
    return Scope(argument, argument.members(), loose)


def _formula(argument: Argument, scope: Scope, twins: dict[int, int]) -> Formula:
    """Build the formula with its counters, which also validates `cores` and `least_true`."""
    fields, formula = argument.fields, Formula(argument, scope, twins)
    cores = sequence(fields.get("cores", []), "the cores", 0, _MAX_CORES)
    relaxed = integer(fields.get("relaxed", len(cores)), "the relaxed cores", 0, len(cores))
    nogoods, num_added = read_nogoods(argument), 0
    counts = integers(fields.get("nogoods_before", [0] * relaxed), "nogoods_before", relaxed, TRUE)
    for number, core in enumerate(cores):
        for nogood in islice(
            nogoods, max(0, counts[number] - num_added) if number < relaxed else 0
        ):
            formula.forbid(nogood)
            num_added += 1
        for literal in sequence(core, "a core", 1, _MAX_CORE_SIZE):
            integer(literal, "a literal", FALSE + 1, TRUE - 1)
        formula.take_core(core, with_counter=number < relaxed)
    if "least_true" in fields:
        if not argument.objective.counts_channels:
            raise Refusal(f"least_true does not bound the objective {argument.objective.name}")
        if cores:
            raise Refusal("it has both cores and least_true")
        formula.require_true(integer(fields["least_true"], "least_true", 1, TRUE))
        if fields.get("swaps") and fields.get("nogoods"):
            raise Refusal("it has both swaps and nogoods, which a swap need not keep")
        if fields["version"] >= 5:
            _add_shortcuts(Shortcuts(argument, scope, bool(twins)), formula, fields["least_true"])
    for nogood in nogoods:
        formula.forbid(nogood)
    return formula


def _add_shortcuts(shortcuts: Shortcuts, formula: Formula, least_true: int) -> None:
    for lower, higher in shortcuts.ordered_pairs():
        formula.require_order(lower, higher)
    for clique in shortcuts.cliques(classes_allowed=formula.soft.total() - least_true):
        formula.require_cover(clique)


def _derive(argument: Argument, formula: Formula, goals: list[frozenset[int]]) -> None:
    with open_proof(argument.fields, argument.folder) as proof:
        derive_by_lrat(formula.clauses(), read_steps(proof), goals, argument.deadline)
