"""Checks a certificate of version 1 or 3, which bounds the span of a graph without rules."""

from pathlib import Path
from typing import Any

from .._base.errors import shorten
from .clique import clique_bound
from .fields import Deadline, Refusal
from .lrat import refute_by_lrat
from .lrat_file import open_proof, read_steps
from .prices import price_bound
from .refinement import refute_by_refinement
from .search import refute_by_search
from .sets import set_bound
from .subgraph import Subgraph
from .window_clauses import window_clauses


def require_bound(
    subgraph: Subgraph,
    certificate: dict[str, Any],
    bound: int,
    folder: Path | None,
    deadline: Deadline,
) -> None:
    """Return only if the subgraph has no coloring below `bound`."""
    refuted, kind = subgraph.span_to_refute(bound), certificate.get("kind")
    reached = refuted + 1
    if kind == "clique":
        reached = clique_bound(subgraph)
    elif kind == "prices":
        reached = price_bound(subgraph, certificate, deadline)
    elif kind == "sets":
        reached = set_bound(subgraph, certificate, deadline)
    elif kind == "search":
        refute_by_search(subgraph, certificate, refuted, deadline)
    elif kind == "refinement":
        refute_by_refinement(subgraph, certificate, refuted, deadline)
    elif kind == "sat":
        with open_proof(certificate, folder) as proof:
            refute_by_lrat(
                window_clauses(subgraph, certificate, refuted), read_steps(proof), deadline
            )
    else:
        raise Refusal(f"its kind {shorten(kind)} is unknown")
    if reached <= refuted:
        raise Refusal(f"it claims {bound} but reaches only {1 + (reached - 1) * subgraph.divisor}")
