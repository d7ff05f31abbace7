"""A certificate of version 7 may be about another network or another question than the result's."""

from dataclasses import replace
from typing import Any

from .._base.errors import InputError
from .._base.limits import MAX_COLOR
from .._problem.instance import Instance
from .._problem.residues import on_residues
from .fields import LimitPassed, Refusal, integer
from .objectives import BY_NAME
from .question import Question

_MAX_MODULUS = 30_000


def on_its_residues(
    instance: Instance, fields: dict[str, Any], question: Question
) -> tuple[Instance, Question]:
    """Follow the field `modulus`. _problem/residues.py says why such a bound holds."""
    if "modulus" not in fields:
        return instance, question
    if fields["version"] < 7 or "parts" not in question.objective.kinds:
        raise Refusal("a modulus needs version 7, and the objective interference")
    if max(instance.demands, default=0) > 1:
        raise Refusal("it has a modulus, but a cell needs several channels")
    modulus = integer(fields["modulus"], "its modulus", 1, _MAX_MODULUS)
    top = MAX_COLOR if question.top is None else question.top
    try:
        residues = on_residues(instance, modulus, top, question.current_rows())
    except InputError as error:  # nearly all of a very long list is blocked
        raise LimitPassed(error) from None
    current: dict[int, set[int]] = {}
    for v, residue in [] if residues._current is None else residues._current.tolist():
        current.setdefault(v, set()).add(residue)
    return residues, Question(question.objective, None, current)


def about_changes(fields: dict[str, Any], question: Question) -> tuple[dict[str, Any], Question]:
    """Follow the field `changes_bound`, which bounds the changes instead of the result's value."""
    if "changes_bound" not in fields:
        return fields, question
    if fields["version"] < 7 or question.max_moves is None or "span_bound" in fields:
        raise Refusal("changes_bound needs version 7, a budget of moves, and no span_bound")
    bound = integer(fields["changes_bound"], "changes_bound", 0, 2**62)
    return {**fields, "bound": bound}, replace(
        question, objective=BY_NAME["changes"], max_moves=None
    )
