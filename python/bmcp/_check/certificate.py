"""What a certificate of any version proves."""

import math
from collections.abc import Iterator, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from .._base.errors import InputError, shorten
from .._problem.costs import Amount, plain_digits
from .._problem.instance import Instance
from .costs.certificate import require_interference
from .fields import Deadline, Refusal, amount, integer
from .graph_bound import require_bound
from .network.certificate import network_bound, network_clauses
from .question import Question, posed, read_question
from .restated import on_its_residues
from .subgraph import read_subgraph, read_vertices
from .window_clauses import window_clauses

# Each later version of a family adds fields or kinds to the one before it. Version 7 may also
# have parts.
_WITHOUT_RULES, _WITH_RULES, _OF_PARTS = (1, 3), (2, 5, 6, 7), (4,)


def proven_bound(
    instance: Instance,
    claims: Mapping[str, Any],
    question: Question,
    value: Amount | None,
    folder: Path | None,
    deadline: Deadline,
) -> Amount | float:
    """Return the certificate's bound once it is checked. It is infinite if no plan exists."""
    certificate = claims["certificate"]
    if not isinstance(certificate, dict):
        raise Refusal("it is not a JSON object")
    version = certificate.get("version")
    if type(version) is not int or version not in (*_WITHOUT_RULES, *_WITH_RULES, *_OF_PARTS):
        raise Refusal(f"it has version {shorten(version)}; this bmcp reads versions 1 to 7")
    bound = _stated_bound(certificate, question, value)
    instance, question = on_its_residues(instance, certificate, question)
    if version in _OF_PARTS or (version == 7 and str(certificate.get("kind")) == "parts"):
        if bound == math.inf:
            raise Refusal("parts cannot prove that no plan exists")
        require_interference(instance, certificate, question, Decimal(bound), deadline)
    elif version in _WITHOUT_RULES:
        _require_without_rules(instance, certificate, question, int(bound), folder, deadline)
    elif (reached := network_bound(instance, certificate, question, folder, deadline)) < bound:
        raise Refusal(
            f"it claims {'that no plan exists' if bound == math.inf else bound} but reaches only "
            f"{reached}"
        )
    named = claims.get("bottleneck")
    if named is not None and not _is_same(named, certificate.get("vertices", [])):
        raise Refusal("the result's bottleneck is not the cells that it is about")
    return bound


def _stated_bound(
    certificate: dict[str, Any], question: Question, value: Amount | None
) -> Amount | float:
    """A bound of null says that no plan exists, which only rules can bring about."""
    version, stated = certificate["version"], certificate.get("bound")
    if version in _WITH_RULES and value is None and "bound" in certificate and stated is None:
        return math.inf
    if version not in _OF_PARTS and not question.objective.uses_costs:
        return integer(stated, "its bound", 0, 2**62 if value is None else int(value))
    cost = amount(stated, "its bound")
    if value is not None and cost > value:
        raise Refusal(f"its bound is above the plan's value, {plain_digits(value)}")
    return cost


def _is_same(bottleneck: Any, vertices: Any) -> bool:
    is_listed = isinstance(bottleneck, dict | list) and isinstance(vertices, list)
    return is_listed and sorted(map(_name, bottleneck)) == sorted(map(_name, vertices))


def _name(cell: Any) -> str:
    return cell if isinstance(cell, str) else shorten(cell)


def _require_without_rules(
    instance: Instance,
    certificate: dict[str, Any],
    question: Question,
    bound: int,
    folder: Path | None,
    deadline: Deadline,
) -> None:
    """Check a certificate that knows of no rules. Rules can only raise the span, unless they allow
    the channel 0."""
    version = certificate["version"]
    if not question.objective.is_span:
        raise Refusal(f"version {version} bounds only the span, and not {question.objective.name}")
    if instance._rules and any(0 in palette for palette in instance._rules.palettes):
        raise Refusal(f"version {version} counts channels from 1, but the channel 0 is allowed")
    if certificate.get("kind") != "trivial":
        subgraph = read_subgraph(instance._graph, read_vertices(instance, certificate), certificate)
        require_bound(subgraph, certificate, bound, folder, deadline)
    elif certificate.get("vertices"):
        raise Refusal("a trivial certificate is about no cells")
    elif bound > any(instance.demands):
        raise Refusal(f"a trivial certificate proves at most {int(any(instance.demands))}")


def formula_lines(instance: Instance, claims: Mapping[str, Any]) -> Iterator[str]:
    """Yield the formula that a SAT certificate is about, as DIMACS, for other proof checkers."""
    certificate = claims.get("certificate")
    inner = certificate.get("inner", certificate) if isinstance(certificate, dict) else None
    if (
        not isinstance(certificate, dict)
        or not isinstance(inner, dict)
        or inner.get("kind") not in ("sat", "ranks")
    ):
        raise InputError("the result has no SAT certificate, so there is no formula to write")

    def clauses() -> Iterator[list[int]]:
        hard = posed(instance, question := read_question(instance, claims))
        if certificate.get("version") in _WITH_RULES:
            hard, question = on_its_residues(hard, certificate, question)
            return network_clauses(hard, certificate, question)
        subgraph = read_subgraph(hard._graph, read_vertices(hard, certificate), certificate)
        bound = integer(certificate.get("bound"), "its bound", 0, 2**62)
        return window_clauses(subgraph, certificate, subgraph.span_to_refute(bound))

    try:
        variables = count = 0
        for clause in clauses():
            variables, count = max([variables, *map(abs, clause)]), count + 1
        yield f"p cnf {variables} {count}\n"
        yield from (" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses())
    except Refusal as refusal:
        raise InputError(f"the certificate is refused: {refusal}") from None
