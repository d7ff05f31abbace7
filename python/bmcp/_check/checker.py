"""Checks every claim of a result from the instance alone, trusting nothing in the result."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

from .._base.errors import ColoringError, InputError, require_seconds
from .._base.notices import warn
from .._problem.costs import Amount
from .._problem.instance import Instance
from .._problem.objectives.loads import Load, Loads
from .._problem.plan import Colors, FrozenDict, rows_of_plan, to_lists
from .._read.reader import as_instance
from .._read.tables.chosen import choosing, require_choices_seen
from .._result.files import ResultFile, opened, require_same_kind
from .._result.json_file import require_distinct_names, to_document
from .._result.outcome import Outcome
from .asked import as_asked, ignores_own_current_plan, weighs_costs
from .certificate import proven_bound
from .claims import claimed_bound
from .fields import Deadline, LimitPassed, Refusal
from .objectives.span import span_of
from .plan import broken_rules
from .question import Question, posed, read_question
from .verdict import Wording

_MAX_VIOLATIONS = 1_000_000  # a plan with every cell on one channel could otherwise fill the memory
_OTHER_CURRENT_PLAN = (
    "the result ignores the current plan in the network's file, and has another one; if that is "
    "meant, give it with --current (current= in Python). For that other plan only, "
)


@dataclass(frozen=True)
class Report:
    """What `check` established. True in a condition if the result is valid."""

    valid: bool
    """Whether everything that the result claims, and could prove, holds."""
    span: int | None
    """That of the plan; None if there is none, or it is not valid."""
    verified_lower_bound: Amount | None
    """None unless the result has a certificate that holds."""
    message: str
    """The outcome in words, naming the false claim if there is one."""
    value: Amount | None = None
    """What the result's objective makes of the plan."""
    proven: bool = False
    """Whether a certificate proves all that the result claims, infeasibility included."""
    checked: bool = True
    """False if a limit was passed or a required proof is missing. That is no false claim."""
    question: str | None = None
    """What the result answers, in words. The next four fields are its parts."""
    objective: str | None = None
    max_span: int | None = None
    current: Colors | None = None
    tolerate: Amount | None = None
    violations: tuple[str, ...] = ()
    """Every rule that the plan breaks."""
    max_moves: int | None = None
    """The budget of moves, which is part of the question too."""
    loads: Mapping[Hashable, Load] | None = None
    """Under an objective of costs: each cell's (before, after, worst_neighbour)."""

    def __bool__(self) -> bool:
        return self.valid


def check(
    problem: Any,
    result: Any,
    *,
    time_limit: float | None = 600,
    require_proof: bool = False,
    objective: str | None = None,
    current: Any = None,
    tolerate: Any = None,
    columns: Any = None,
    max_moves: int | None = None,
) -> Report:
    """Check a Result, a result file or its parsed JSON against any problem that `solve_fast` takes.

    A certificate that is damaged, or takes more than `time_limit` seconds, proves nothing. With
    `require_proof`, a result without a certificate is not valid. `objective`, `current`,
    `tolerate` and `max_moves` ask what a plan is worth. If a result answers another question, only
    its plan counts.
    `columns` is as for `read`, and applies to the plans too.
    """
    deadline = Deadline(require_seconds(time_limit))
    result = opened(result)
    try:
        with choosing(columns):
            instance = as_instance(problem, weighs_costs(result, objective, tolerate))
            require_distinct_names(instance.labels)
            claims, folder = _claims_of(result, instance)
            claims = as_asked(instance, claims, objective, current, tolerate, max_moves)
            require_choices_seen()
        question = read_question(instance, claims)
    except Refusal as refusal:
        return Report(False, None, None, str(refusal))
    if instance._costs and not question.objective.uses_costs and "status" not in claims:
        warn("soft separations are read as hard; to weigh costs, give --objective interference")
    hard = posed(instance, question)
    report = _check_plan(hard, claims, question)
    if report.valid:
        report = _check_bound(hard, claims, question, report, folder, deadline)
    if report.valid and current is None and ignores_own_current_plan(instance, question):
        report = replace(report, proven=False, message=f"{_OTHER_CURRENT_PLAN}{report.message}")
    if report.valid and require_proof and not report.proven:
        report = replace(report, valid=False, checked=False)
    return _with_question(report, instance, question)


def _check_plan(instance: Instance, claims: Mapping[str, Any], question: Question) -> Report:
    wording = Wording(instance, question)
    if claims.get("colors") is None and claims.get("status") in ("infeasible", "unknown"):
        return Report(True, None, None, wording.plan(None, None))
    try:
        plan = to_lists(instance, claims.get("colors"))
    except ColoringError as error:
        return Report(False, None, None, f"the plan is not valid: {error}")
    if broken := tuple(islice(broken_rules(instance, plan, question), _MAX_VIOLATIONS)):
        count = f"{'at least ' * (len(broken) == _MAX_VIOLATIONS)}{len(broken):,}"
        opening = f"it breaks {count} rules, of which the first is that " if broken[1:] else ""
        message = f"the plan is not valid: {opening}{broken[0]}"
        if question.tolerate is not None:
            message += "; separations that cost more than is tolerated count as hard ones"
        return Report(False, None, None, message, violations=broken)
    span, value = span_of(plan), question.objective.value_of(instance, plan, question.current)
    report = Report(True, span, None, wording.plan(span, value), value)
    if not question.objective.uses_costs:
        return report
    plans = (question.current_rows(), rows_of_plan(plan))
    before, after = (Loads(instance._graph, instance._costs, rows) for rows in plans)
    return replace(report, loads=FrozenDict(after.by_label(instance.labels, before)))


def _check_bound(
    instance: Instance,
    claims: Mapping[str, Any],
    question: Question,
    of_plan: Report,
    folder: Path | None,
    deadline: Deadline,
) -> Report:
    """Go on from the report on a valid plan, or on there being none."""
    wording, value = Wording(instance, question), of_plan.value
    try:
        claimed = claimed_bound(claims, question, of_plan.span, value)
    except Refusal as refusal:
        return replace(of_plan, valid=False, message=str(refusal))
    if claims.get("certificate") is None:
        note = "nothing" if of_plan.span is None else "only the plan"
        message = f"{of_plan.message}; the result has no proof, so {note} was checked"
        return replace(of_plan, message=message)
    claim = wording.claim(claimed)
    try:
        proven = proven_bound(instance, claims, question, value, folder, deadline)
    except (LimitPassed, MemoryError) as limit:
        cause = str(limit) or "out of memory"
        message = f"{of_plan.message}, but {claim} could not be checked: {cause}"
        return replace(of_plan, valid=False, message=message, checked=False)
    except Refusal as refusal:
        message = f"{claim} is not proven; the certificate is refused: {refusal}"
        return replace(of_plan, valid=False, message=message)
    verified: Any = claims.get("lower_bound", 0) if proven == math.inf else proven
    report = replace(of_plan, verified_lower_bound=verified)
    if claimed > proven:
        message = f"{claim} is not proven: the certificate proves only {wording.value(proven)}"
        return replace(report, valid=False, message=message)
    message = f"{of_plan.message}, and the certificate proves that {wording.proof(proven, value)}"
    return replace(report, message=message, proven=True)


def _with_question(report: Report, instance: Instance, question: Question) -> Report:
    words = Wording(instance, question).question()
    on_air = ((instance.labels[v], tuple(sorted(own))) for v, own in question.current.items())
    return replace(
        report,
        message=f"{report.message}. The question is {words}" if report.proven else report.message,
        question=words,
        objective=question.objective.name,
        max_span=question.max_span,
        current=FrozenDict(on_air)
        if question.objective.counts_changes or question.current
        else None,
        tolerate=question.tolerate,
        max_moves=question.max_moves,
    )


def _claims_of(result: Any, instance: Instance) -> tuple[Mapping[str, Any], Path | None]:
    """Return a result's fields, and the folder in which its proof may lie."""
    if isinstance(result, ResultFile):
        return result.claims(instance), result.folder
    if isinstance(result, Outcome | Mapping):
        claims = to_document(result) if isinstance(result, Outcome) else result
        require_same_kind(claims.get("unit"), instance)
        return claims, None
    raise InputError(f"expected a Result or the path of one, not {type(result).__name__}")
