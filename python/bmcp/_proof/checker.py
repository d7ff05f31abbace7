"""Checks every claim of a result from the instance alone, trusting nothing in the result."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._errors import ColoringError, InputError, require_seconds, shorten
from .._formats.reader import as_instance
from .._formats.result_json import require_distinct_names, to_document
from .._formats.results import read_claims
from .._instance import Instance
from .._result import Result, status_of
from .._verify import verify
from .basics import Deadline, Refusal, Subgraph, integer, read_subgraph
from .clauses import window_clauses
from .counting import clique_bound, set_bound
from .lrat import open_proof, refute_by_lrat
from .replay import refute_by_search
from .walks import price_bound

VERSION = 1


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
        span = verify(instance, claims.get("colors"))  # type: ignore[arg-type]
    except ColoringError as error:
        return Report(False, None, None, f"the coloring is not valid: {error}")
    if false_claim := _inconsistency(claims, span):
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


def _inconsistency(claims: Mapping[str, Any], span: int) -> str | None:
    """A claim that the coloring or the other claims contradict."""
    if (stated := claims.get("span", span)) != span:
        return f"the span is claimed to be {shorten(stated)}, but the coloring has span {span}"
    lower, status = claims.get("lower_bound", 0), claims.get("status")
    if type(lower) is not int or not 0 <= lower <= span:
        return f"the lower bound {shorten(lower)} is false: the coloring has span {span}"
    if (max_span := claims.get("max_span")) is not None and type(max_span) is not int:
        return f"max_span must be an integer, not {shorten(max_span)}"
    supported = [None, "unknown", status_of(span, lower, max_span)]
    if span <= (span if max_span is None else max_span):
        supported += ["feasible"] if "lower_bound" in claims else ["feasible", "optimal"]
    if status not in supported:
        return f"the status {shorten(status)} is false: the bounds are {lower} and {span}"
    return None


def _proven_bound(
    instance: Instance, certificate: Any, span: int, folder: Path | None, deadline: Deadline
) -> int:
    if not isinstance(certificate, dict):
        raise Refusal("it is not a JSON object")
    if (version := certificate.get("version")) != VERSION:
        raise Refusal(f"it has version {shorten(version)}; this bmcp reads version {VERSION}")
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
            refute_by_lrat(window_clauses(subgraph, certificate, refuted), proof, deadline)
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
