"""Turns the solver's evidence into a certificate. docs/proofs.md has the format."""

import json
from typing import Any

from ..._base.limits import CERTIFICATE_VERSION
from ..._problem.instance import Instance
from ..state.evidence import Evidence


def certificate_text(instance: Instance, evidence: Evidence, solver_bound: int) -> str:
    """`solver_bound` may be higher than the evidence, if its own proof was not finished."""
    fields: dict[str, Any] = {
        "version": CERTIFICATE_VERSION,
        "kind": evidence.kind,
        "bound": evidence.lower_bound,
        "complete": evidence.lower_bound >= solver_bound,
    }
    if not fields["complete"]:
        fields["uncertified_bound"] = solver_bound
    if evidence.vertices:
        fields["vertices"] = [str(instance.labels[v]) for v in evidence.vertices]
        fields["divisor"] = evidence.divisor
    return json.dumps({**fields, **evidence.details})
