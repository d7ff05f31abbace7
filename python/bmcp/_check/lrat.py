"""Checks an LRAT proof whose lemmas all follow by unit propagation.

Each lemma lists the clauses that, with the lemma assumed false, become unit one after another
until one is empty. Every lemma is then implied by the formula, the empty one included.
"""

from array import array
from collections.abc import Iterable

from .fields import Deadline, LimitPassed, Refusal
from .lrat_file import Deletion, Lemma

_MAX_LIVE_SIZE = 12_000_000  # literals in the lemmas not yet deleted, plus 4 for each lemma


class _Clauses:
    """The formula's clauses, numbered from 1, and the lemmas that are not yet deleted."""

    def __init__(self, formula: Iterable[list[int]], deadline: Deadline) -> None:
        self._literals, self._ends = array("i"), array("i", [0])  # there may be millions
        self.has_empty_clause = False
        for clause in formula:
            self.has_empty_clause |= not clause
            self._literals.extend(clause)
            self._ends.append(len(self._literals))
            if len(self._ends) % 10_000 == 0:
                deadline.check()
        self._newest = self._num_inputs = len(self._ends) - 1
        self._lemmas: dict[int, frozenset[int]] = {}
        self._live_size = 0

    def __getitem__(self, number: int) -> frozenset[int]:
        if 0 < number <= self._num_inputs:
            return frozenset(self._literals[self._ends[number - 1] : self._ends[number]])
        return self._lemmas[number]

    def add(self, lemma: Lemma) -> None:
        if lemma.number <= self._newest:
            raise Refusal(f"line {lemma.line} of the proof reuses a clause number")
        self._newest = lemma.number
        self._lemmas[lemma.number] = lemma.literals
        self._live_size += len(lemma.literals) + 4
        if self._live_size > _MAX_LIVE_SIZE:
            raise LimitPassed("the proof keeps more clauses than the memory limit allows")

    def delete(self, number: int) -> None:
        self._live_size -= len(self._lemmas.pop(number)) + 4


def _follows(lemma: Lemma, clauses: _Clauses) -> bool:
    false = set(lemma.literals)
    for hint in lemma.hints:
        undecided = clauses[hint] - false
        if len(undecided) != 1:
            return not undecided
        (forced,) = undecided
        false.add(-forced)
    return False


def refute_by_lrat(
    formula: Iterable[list[int]], steps: Iterable[Lemma | Deletion], deadline: Deadline
) -> None:
    """Return only if the steps refute `formula`."""
    derive_by_lrat(formula, steps, [frozenset()], deadline)


def derive_by_lrat(
    formula: Iterable[list[int]],
    steps: Iterable[Lemma | Deletion],
    goals: Iterable[frozenset[int]],
    deadline: Deadline,
) -> None:
    """Return only if the steps derive each of the goals from `formula`, or refute it."""
    clauses, missing = _Clauses(formula, deadline), set(goals)
    if clauses.has_empty_clause or not missing:
        return
    for step in steps:
        deadline.check()
        try:
            if isinstance(step, Deletion):
                for number in step.numbers:
                    clauses.delete(number)
                continue
            if not _follows(step, clauses):
                raise Refusal(f"line {step.line} of the proof does not follow from its hints")
        except KeyError:
            raise Refusal(
                f"line {step.line} of the proof names a clause that is not there"
            ) from None
        clauses.add(step)
        missing.discard(step.literals)
        if not step.literals or not missing:
            return
    raise Refusal(
        "the proof ends before "
        f"{'the empty clause' if frozenset() in missing else 'each of its cores'}"
    )
