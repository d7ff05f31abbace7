"""A bound on the number of distinct channels: the chromatic number of the cells that cannot share.

Numbering the channels of a plan in order gives a coloring of that graph, with every separation 1.
And if all of some cells are duplex pairs, and each channel has only one other that its user's
partner could be on, then they use their channels two by two, so the bound rounds up to even.
"""

from collections.abc import Callable

import numpy as np

from ... import _core
from ..._problem.graph import Graph, Ints, with_edges
from ..._problem.plan import UNSERVED
from ..plans.greedy import greedy_coloring
from ..state.evidence import Evidence
from ..state.incumbent import Incumbent
from ..state.listed_board import ListedBoard, implied_among, places
from ..state.work import Engine
from .nested import Nested


def bound_by_sharing(board: ListedBoard, nested: Nested) -> Engine:
    """Color the demand that is not fixed, with all that the rules imply about sharing."""
    band = board.band
    is_listed = board.claim(board.needy.tolist(), 0) is not None
    pairs = np.zeros((0, 2), dtype=np.int64)
    if is_listed:
        near = _core.pairs_that_cannot_share(band.network, board.stop).reshape(-1, 2)
        pairs = np.concatenate((near, _pairs_with_disjoint_lists(board)))
    implied = _with_separation_1(pairs)
    implied = _with_separation_1(with_edges(band.implied if is_listed else implied, implied))
    edges = with_edges(band.whole.edges, implied)
    yield from _color(
        board,
        nested,
        band.graph.demands,
        edges,
        lambda inner: _wrapped(board, inner, implied, is_listed),
    )


def _pairs_with_disjoint_lists(board: ListedBoard) -> Ints:
    """Return rows (u, v) with u < v, among cells that are few enough to compare all pairs."""
    if len(board.needy) > board.params.network.max_cells_to_compare:
        return np.zeros((0, 2), dtype=np.int64)
    lists = np.packbits(board.band.usable[board.needy], axis=1)
    is_disjoint = np.array([~(lists & own).any(axis=1) for own in lists], dtype=np.bool_)
    first, second = np.nonzero(np.triu(is_disjoint.reshape(len(lists), len(lists)), 1))
    return np.column_stack((board.needy[first], board.needy[second]))


def bound_by_sharing_with_fixed(board: ListedBoard, nested: Nested) -> Engine:
    """Color the whole demand. Implied separations say nothing of fixed channels, so none is
    used."""

    def wrapped(inner: Evidence) -> Evidence:
        details = {"whole": True, "inner": inner.as_inner()}
        return board.evidence(
            "sharing", inner.lower_bound, inner.vertices, details, lrat=inner.lrat
        )

    return _color(board, nested, board.band.whole.demands, board.band.whole.edges, wrapped)


def _color(
    board: ListedBoard,
    nested: Nested,
    demands: Ints,
    edges: Ints,
    wrapped: Callable[[Evidence], Evidence],
) -> Engine:
    graph = Graph(demands, np.ones(len(demands), dtype=np.int64), _with_separation_1(edges))
    yield 2e-6 * len(edges)
    seen: list[Evidence] = []

    def pass_on(inner: Incumbent) -> None:
        for evidence in (inner.snapshot.checkable, inner.snapshot.evidence):
            if evidence.vertices and not any(evidence is other for other in seen[-4:]):
                seen.append(evidence)
                board.incumbent.offer_bound(wrapped(evidence))
        if inner.value < board.best:
            _spread(board, inner.coloring)

    inner = Incumbent(Evidence("trivial", 0), None, pass_on)
    inner.offer_coloring(greedy_coloring(graph, board.stop), "start")
    for cost in nested.color(graph, inner, board.means):
        inner.floor = board.goal
        yield cost


def _with_separation_1(edges: Ints) -> Ints:
    return np.column_stack((edges[:, :2], np.ones(len(edges), dtype=np.int64)))


def _wrapped(board: ListedBoard, inner: Evidence, implied: Ints, is_listed: bool) -> Evidence:
    band = board.band
    cells = band.with_partners(inner.vertices).tolist()
    vertices = band.with_fixed_neighbors(cells)
    is_even = is_listed and band.come_in_twos(cells)
    details = {
        "top": board.needed_top(board.needy.tolist()),
        "members": places(vertices, inner.vertices),
        "implied": implied_among(implied, vertices, inner.vertices),
        "even": is_even,
        "inner": inner.as_inner(),
    }
    bound = inner.lower_bound + (is_even and inner.lower_bound % 2)
    return board.evidence("sharing", bound, vertices, details, lrat=inner.lrat)


def _spread(board: ListedBoard, classes: Ints) -> None:
    """Put each class of a coloring on the lowest channel that suits all its cells. Without duplex
    rules and conflicts, and with room enough, that always gives a plan."""
    band, rules = board.band, board.band.rules
    if len(rules.duplex) or len(rules.conflicts) or len(rules.fixed):
        return
    ready = np.zeros(len(band.graph), dtype=np.int64)
    coloring, channel = np.full(len(classes), UNSERVED), -1
    order = np.argsort(classes, kind="stable")
    for slots in np.split(order, np.flatnonzero(np.diff(classes[order])) + 1):
        cells = band.owners[slots]
        found = _common_channel(board, cells, max(channel + 1, int(ready[cells].max())))
        if found is None:
            return
        coloring[slots] = channel = found
        ready[cells] = channel + band.graph.cosite[cells]
        for v in cells.tolist():
            for u, separation in board.neighbors(v).items():
                ready[u] = max(ready[u], channel + separation)
    board.offer_coloring(coloring, "sharing")


def _common_channel(board: ListedBoard, cells: Ints, lowest: int) -> int | None:
    rules, top = board.band.rules, board.request.top
    palettes = [rules.palettes[number] for number in np.unique(rules.palette_of[cells])]
    candidates = palettes[0].channels(
        2**61 if top is None else top, 1 if len(palettes) == 1 else 1000, lowest
    )
    for palette in palettes[1:]:
        candidates = candidates[palette.holds(candidates)]
    return int(candidates[0]) if len(candidates) else None
