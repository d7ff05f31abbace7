"""Turns the solver's evidence into a certificate. docs/proofs.md has the format."""

import json
from typing import Any

from ..._problem.instance import Instance
from ..state.evidence import INFINITE, Evidence


def certificate_text(instance: Instance, evidence: Evidence, solver_bound: int) -> str:
    """`solver_bound` may be higher than the evidence, if its own proof was not finished."""
    fields: dict[str, Any] = {
        "version": evidence.version,
        "kind": evidence.kind,
        "bound": _written(evidence.lower_bound),
        "complete": evidence.lower_bound >= solver_bound,
    }
    if not fields["complete"]:
        fields["uncertified_bound"] = _written(solver_bound)
    if evidence.vertices:
        fields["vertices"] = [str(instance.labels[v]) for v in evidence.vertices]
    if evidence.vertices and evidence.version != 2:
        fields["divisor"] = evidence.divisor
    return json.dumps({**fields, **evidence.details})


def _written(bound: int) -> int | None:
    return None if bound == INFINITE else bound
