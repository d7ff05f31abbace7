"""Checks every claim of a result from the instance alone, trusting nothing in the result."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._base.errors import ColoringError, InputError, require_seconds
from .._problem.instance import Instance
from .._problem.plan import to_lists
from .._read.reader import as_instance
from .._result.files import read_claims
from .._result.json_file import require_distinct_names, to_document
from .._result.outcome import Outcome
from .certificate import proven_bound
from .claims import claimed_bound
from .fields import Deadline, LimitPassed, Refusal
from .objectives.span import span_of
from .plan import require_valid
from .question import Question, read_question


@dataclass(frozen=True)
class Report:
    """What `check` established. True in a condition if the result is valid."""

    valid: bool
    """Whether everything that the result claims, and could prove, holds."""
    span: int | None
    """That of the plan; None if there is none, or it is not valid."""
    verified_lower_bound: int | None
    """None unless the result has a certificate that holds."""
    message: str
    """The outcome in words, naming the false claim if there is one."""
    value: int | None = None
    """What the result's objective makes of the plan."""
    proven: bool = False
    """Whether a certificate proves all that the result claims, infeasibility included."""
    checked: bool = True
    """False if a limit was passed or a required proof is missing. That is no false claim."""

    def __bool__(self) -> bool:
        return self.valid


def check(
    problem: Any, result: Any, *, time_limit: float | None = 600, require_proof: bool = False
) -> Report:
    """Check a Result, a result file or its parsed JSON against any problem that `solve_fast` takes.

    A certificate that is damaged, or takes more than `time_limit` seconds, proves nothing. With
    `require_proof`, a result without a certificate is not valid.
    """
    instance, deadline = as_instance(problem), Deadline(require_seconds(time_limit))
    require_distinct_names(instance.labels)
    claims, folder = _claims_of(result, instance)
    span = value = None
    try:
        question = read_question(instance, claims)
        if claims.get("colors") is not None or claims.get("status") not in (
            "infeasible",
            "unknown",
        ):
            plan = to_lists(instance, claims.get("colors"))
            require_valid(instance, plan, question)
            span, value = (
                span_of(plan),
                question.objective.value_of(instance, plan, question.current),
            )
        claimed = claimed_bound(claims, question, span, value)
    except ColoringError as error:
        return Report(False, None, None, f"the coloring is not valid: {error}")
    except Refusal as refusal:
        return Report(False, span, None, str(refusal), value)

    about_plan = _about_plan(question, span, value)
    if claims.get("certificate") is None:
        note = "only the coloring was checked" if span is not None else "nothing was checked"
        message = f"{about_plan}; the result has no proof, so {note}"
        return Report(not require_proof, span, None, message, value, checked=not require_proof)
    claim = "that no plan exists" if claimed == math.inf else f"the lower bound {claimed}"
    try:
        proven = proven_bound(instance, claims, question, value, folder, deadline)
    except (LimitPassed, MemoryError) as limit:
        message = f"{about_plan}, but {claim} could not be checked: {limit or 'out of memory'}"
        return Report(False, span, None, message, value, checked=False)
    except Refusal as refusal:
        return Report(
            False,
            span,
            None,
            f"{claim} is not proven; the certificate is refused: {refusal}",
            value,
        )
    verified = claims.get("lower_bound", 0) if proven == math.inf else int(proven)
    if claimed > proven:
        return Report(
            False,
            span,
            verified,
            f"{claim} is not proven: the certificate proves only {proven}",
            value,
        )
    message = f"{about_plan}, and the certificate proves that {_outcome(question, value, proven)}"
    return Report(True, span, verified, message, value, proven=True)


def _claims_of(result: Any, instance: Instance) -> tuple[Mapping[str, Any], Path | None]:
    """And the folder in which a proof may lie."""
    if isinstance(result, str | os.PathLike):
        return read_claims(result, instance), None if result == "-" else Path(result).parent
    if isinstance(result, Outcome | Mapping):
        return to_document(result) if isinstance(result, Outcome) else result, None
    raise InputError(f"expected a Result or the path of one, not {type(result).__name__}")


def _about_plan(question: Question, span: int | None, value: int | None) -> str:
    if span is None:
        return "there is no plan"
    objective = "" if question.objective.is_span else f" and {question.objective.name} {value}"
    return f"the coloring is valid with span {span}{objective}"


def _outcome(question: Question, value: int | None, proven: float) -> str:
    if proven == math.inf:
        return "none exists"
    if proven == value:
        return "it is optimal"
    return f"no {'span' if question.objective.is_span else 'value'} below {proven} is possible"
