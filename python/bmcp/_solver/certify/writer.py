"""Turns the solver's evidence into a certificate. docs/proofs.md has the format."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._base.exact_json import exact_json
from ..._problem.costs import Amount
from ..._problem.instance import Instance
from ..state.cost_parts import CostPart
from ..state.evidence import INFINITE, Evidence


def certificate_text(
    instance: Instance, evidence: Evidence, solver_bound: int, amount: Callable[[int], Amount]
) -> str:
    """`solver_bound` may be higher than the evidence, if its own proof was not finished. `amount`
    turns a bound into the number that users see."""

    def written(bound: int) -> Amount | None:
        return None if bound == INFINITE else amount(bound)

    fields: dict[str, Any] = {
        "version": evidence.version,
        "kind": evidence.kind,
        "bound": written(evidence.lower_bound),
        "complete": evidence.lower_bound >= solver_bound,
    }
    if not fields["complete"]:
        fields["uncertified_bound"] = written(solver_bound)
    if evidence.vertices:
        fields["vertices"] = [str(instance.labels[v]) for v in evidence.vertices]
    if evidence.vertices and evidence.version in (1, 3):
        fields["divisor"] = evidence.divisor
    if evidence.kind == "parts":
        fields["parts"] = [_part_fields(instance, part, amount) for part in evidence.parts]
    return exact_json({**fields, **evidence.details})


def _part_fields(
    instance: Instance, part: CostPart, amount: Callable[[int], Amount]
) -> dict[str, Any]:
    groups = [[str(instance.labels[v]) for v in group] for group in part.groups]
    details = {
        name: value.tolist() if isinstance(value, np.ndarray) else value
        for name, value in part.details.items()
    }
    return {"kind": part.kind, "excess": amount(part.excess), "groups": groups, **details}
