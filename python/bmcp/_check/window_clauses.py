"""Rebuilds the window encoding of a certificate's subgraph, in the order of docs/proofs.md."""

from collections.abc import Iterator
from typing import Any

from .fields import LimitPassed, integer
from .subgraph import Subgraph

_TRUE = 2**31  # for order variables below a slot's domain; those above it are -_TRUE
_MAX_CLAUSES = 40_000_000


def window_clauses(
    subgraph: Subgraph, certificate: dict[str, Any], span: int
) -> Iterator[list[int]]:
    """Yield clauses that are satisfiable if the subgraph has a coloring within `span`."""
    for clause in _with_constants(subgraph, certificate, span):
        if _TRUE not in clause:
            yield [literal for literal in clause if literal != -_TRUE]


def _with_constants(
    subgraph: Subgraph, certificate: dict[str, Any], span: int
) -> Iterator[tuple[int, ...]]:
    demands, cosite, edges = subgraph.demands, subgraph.cosite, subgraph.edges
    widths = [span - (w - 1) * d for w, d in zip(demands, cosite, strict=True)]
    if min(widths) < 1:
        yield ()
        return
    distinct: list[set[int]] = [set() for _ in demands]
    for u, v, d in edges:
        distinct[u].add(d)
        distinct[v].add(d)
    # A slot has up to two clauses for each color of its domain, and one for each window over it.
    size = span * len(edges) + sum(
        w * (2 * width + sum(min(span, width + d) for d in own))
        for w, width, own in zip(demands, widths, distinct, strict=True)
    )
    if size > _MAX_CLAUSES:
        raise LimitPassed(f"its formula would be above the limit of {_MAX_CLAUSES:,} clauses")

    def lowest(v: int, i: int) -> int:
        return 1 + i * cosite[v]

    def windows(d: int) -> range:
        return range(1, max(1, span - d + 1) + 1)

    slots = [(v, i) for v, demand in enumerate(demands) for i in range(demand)]
    first_order, before_window, count = {}, {}, 0
    for v, i in slots:
        first_order[v, i] = count + 1
        count += widths[v]
    for v, own in enumerate(distinct):
        for d in sorted(own):
            before_window[v, d] = count
            count += len(windows(d))

    def at_least(v: int, i: int, color: int) -> int:
        offset = color - lowest(v, i)
        return _TRUE if offset < 0 else first_order[v, i] + offset if offset < widths[v] else -_TRUE

    for v, i in slots:
        domain = range(lowest(v, i), lowest(v, i) + widths[v])
        yield (at_least(v, i, domain[0]),)
        yield from ((-at_least(v, i, m), at_least(v, i, m - 1)) for m in domain[1:])
        if i + 1 < demands[v]:
            yield from ((-at_least(v, i, m), at_least(v, i + 1, m + cosite[v])) for m in domain)
    for v, i in slots:
        for d in sorted(distinct[v]):
            for m in windows(d)[max(0, lowest(v, i) - d) : lowest(v, i) + widths[v] - 1]:
                yield -at_least(v, i, m), at_least(v, i, m + d), before_window[v, d] + m
    for u, v, d in edges:
        yield from ((-before_window[u, d] - m, -before_window[v, d] - m) for m in windows(d))

    # A coloring read backwards is a coloring, so one vertex's middle color may be kept low.
    if "mirror" in certificate:
        v = integer(certificate["mirror"], "the mirror vertex", 0, len(demands) - 1)
        yield (-at_least(v, (demands[v] - 1) // 2, (span + 1) // 2 + 1),)
