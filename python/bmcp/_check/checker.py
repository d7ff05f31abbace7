"""Checks every claim of a result from the instance alone, trusting nothing in the result."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._base.errors import ColoringError, InputError, require_seconds, shorten
from .._base.limits import CERTIFICATE_VERSION
from .._problem.instance import Instance
from .._problem.plan import to_lists
from .._read.reader import as_instance
from .._result.files import read_claims
from .._result.json_file import require_distinct_names, to_document
from .._result.result import Result
from .claims import contradiction
from .clique import clique_bound
from .fields import Deadline, Refusal, integer
from .lrat import refute_by_lrat
from .lrat_file import open_proof, read_steps
from .plan import require_valid
from .prices import price_bound
from .search import refute_by_search
from .sets import set_bound
from .subgraph import Subgraph, read_subgraph
from .window_clauses import window_clauses


@dataclass(frozen=True)
class Report:
    """What `check` established. True in a condition if the result is valid."""

    valid: bool
    """Whether everything that the result claims, and could prove, holds."""
    span: int | None
    """That of the coloring; None if it is not one."""
    verified_lower_bound: int | None
    """None unless the result has a certificate that holds."""
    message: str
    """The outcome in words, naming the false claim if there is one."""

    def __bool__(self) -> bool:
        return self.valid


def check(problem: Any, result: Any, *, time_limit: float | None = 600) -> Report:
    """Check a Result, a result file or its parsed JSON against an instance or its file.

    A certificate that is damaged, or takes more than `time_limit` seconds, proves nothing.
    """
    instance, deadline = as_instance(problem), Deadline(require_seconds(time_limit))
    require_distinct_names(instance.labels)
    folder = None
    if isinstance(result, str | os.PathLike):
        folder = None if result == "-" else Path(result).parent
        claims: Mapping[str, Any] = read_claims(result, instance)
    elif isinstance(result, Result | Mapping):
        claims = to_document(result) if isinstance(result, Result) else result
    else:
        raise InputError(f"expected a Result or the path of one, not {type(result).__name__}")

    try:
        plan = to_lists(instance, claims.get("colors"))
        require_valid(instance, plan)
    except ColoringError as error:
        return Report(False, None, None, f"the coloring is not valid: {error}")
    span = max((own[-1] for own in plan if own), default=0)
    if false_claim := contradiction(claims, span):
        return Report(False, span, None, false_claim)
    if (certificate := claims.get("certificate")) is None:
        note = "the result has no proof, so only the coloring was checked"
        return Report(True, span, None, f"the coloring is valid with span {span}; {note}")

    claimed = claims.get("lower_bound", span if claims.get("status") == "optimal" else 0)
    try:
        proven = _proven_bound(instance, certificate, span, folder, deadline)
    except Refusal as refusal:
        message = f"the lower bound {claimed} is not proven; the certificate is refused: {refusal}"
        return Report(False, span, None, message)
    if claimed > proven:
        message = f"the lower bound {claimed} is not proven: the certificate proves only {proven}"
        return Report(False, span, proven, message)
    outcome = "it is optimal" if proven == span else f"no span below {proven} is possible"
    message = f"the coloring is valid with span {span}, and the certificate proves that {outcome}"
    return Report(True, span, proven, message)


def _proven_bound(
    instance: Instance, certificate: Any, span: int, folder: Path | None, deadline: Deadline
) -> int:
    if not isinstance(certificate, dict):
        raise Refusal("it is not a JSON object")
    if (version := certificate.get("version")) != CERTIFICATE_VERSION:
        raise Refusal(
            f"it has version {shorten(version)}; this bmcp reads version {CERTIFICATE_VERSION}"
        )
    bound, kind = integer(certificate.get("bound"), "its bound", 0, span), certificate.get("kind")
    if kind == "trivial":
        if bound > 1:
            raise Refusal("a trivial certificate proves at most 1")
        return bound  # at most the span, so if it is 1, some vertex needs a color

    subgraph = read_subgraph(instance, certificate)
    refuted = _refuted_span(subgraph, bound)
    if kind == "clique":
        reached = clique_bound(subgraph)
    elif kind == "prices":
        reached = price_bound(subgraph, certificate, deadline)
    elif kind == "sets":
        reached = set_bound(subgraph, certificate, deadline)
    elif kind == "search":
        refute_by_search(subgraph, certificate, refuted, deadline)
        reached = refuted + 1
    elif kind == "sat":
        with open_proof(certificate, folder) as proof:
            refute_by_lrat(
                window_clauses(subgraph, certificate, refuted), read_steps(proof), deadline
            )
        reached = refuted + 1
    else:
        raise Refusal(f"its kind {shorten(kind)} is unknown")
    if reached <= refuted:
        raise Refusal(f"it claims {bound} but reaches only {1 + (reached - 1) * subgraph.divisor}")
    return bound


def _refuted_span(subgraph: Subgraph, bound: int) -> int:
    """The span to refute, in the subgraph's divided units, to prove `bound`."""
    return -(-(bound - 1) // subgraph.divisor)


def formula_lines(instance: Instance, certificate: Any) -> Iterator[str]:
    """The formula that a SAT certificate refutes, as DIMACS, for other proof checkers."""
    if not isinstance(certificate, dict) or certificate.get("kind") != "sat":
        raise InputError("the result has no SAT certificate, so there is no formula to write")
    try:
        subgraph = read_subgraph(instance, certificate)
        span = _refuted_span(subgraph, integer(certificate.get("bound"), "its bound", 0, 2**62))
        variables = clauses = 0
        for clause in window_clauses(subgraph, certificate, span):
            variables, clauses = max([variables, *map(abs, clause)]), clauses + 1
        yield f"p cnf {variables} {clauses}\n"
        for clause in window_clauses(subgraph, certificate, span):
            yield " ".join(map(str, [*clause, 0])) + "\n"
    except Refusal as refusal:
        raise InputError(f"the certificate is refused: {refusal}") from None
