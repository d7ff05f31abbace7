"""Sets up the board for a listed band, and chooses how many channels its list needs."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from ..._base.errors import InputError
from ..._problem.graph import Graph, Ints, sorted_distinct
from ..._problem.plan import UNSERVED
from ..._problem.rules import Rules
from ..objectives import board_for
from ..state.band import Band
from ..state.channel_list import (
    MAX_WIDTH,
    ChannelList,
    Horizon,
    first_fit_room,
    list_channels,
    stride_over_band,
)
from ..state.evidence import INFINITE
from ..state.incumbent import Incumbent
from ..state.listed_board import ListedBoard
from ..state.request import Means, Request


def first_board(
    graph: Graph, rules: Rules, request: Request, incumbent: Incumbent, means: Means
) -> ListedBoard:
    """Offer a first plan and a first bound, and return a board whose list holds that plan. The
    list grows until first fit succeeds. For the span, it then ends at that plan."""
    horizon = Horizon.of(graph, rules, request.current)
    top = horizon.for_cells(list(rules.palettes), int(graph.demands.sum()))
    last = request.top if horizon.holds else request.max_span
    top = top if last is None else min(top, last)

    board_type = board_for(request)

    def board_on(listed: ChannelList) -> ListedBoard:
        band = Band(graph, rules, listed, request.current, request.costs, request.max_moves)
        return _started(board_type(band, horizon, request, incumbent, means))

    for limit, stride in _sizes_to_try(graph, rules, means, top, board_type.wants_whole_band):
        listed = _listed(rules, request, incumbent, top, limit, stride)
        board = board_on(listed)
        # A partial plan is always at hand, but more channels may serve more.
        has_plan = not request.objective.is_partial and incumbent.value < INFINITE
        if has_plan or incumbent.answered or listed.is_complete_to(top) or means.last_call.due():
            break
    if (useful_top := board.useful_top()) is not None:
        return board_on(_listed(rules, request, incumbent, useful_top, limit, stride))
    return board


def _sizes_to_try(
    graph: Graph, rules: Rules, means: Means, top: int, wants_all: bool
) -> Iterator[tuple[int, int]]:
    """Yield ever more channels for each list, with a stride of 1. Last comes a thinned list.
    Where costs count, any channel may be a cheaper one, so the list starts over the whole band.
    """
    params, size = means.params.network, max(1, len(graph))
    widest = max(1, min(MAX_WIDTH, params.max_entries // size))
    if wants_all:
        limit = min(widest, max(params.least_cost_channels, params.max_cost_entries // size))
        if (stride := stride_over_band(rules, top, limit)) > 1:
            yield limit, stride
    room = first_fit_room(graph, rules)
    limit = max(room, params.small_entries // size)
    while limit < widest and not wants_all:
        yield limit, 1
        limit *= 4
    yield widest, 1
    distances = (graph.edges[:, 2], graph.cosite[graph.demands > 1], rules.duplex[:, 2])
    common = max(1, int(np.gcd.reduce(np.concatenate(distances))))
    each = max(1, widest // len(rules.palettes))
    stride = common * -(-room // (common * each))  # a multiple of what divides every separation
    if stride > 1:
        yield widest, stride


def _listed(
    rules: Rules, request: Request, incumbent: Incumbent, top: int, limit: int, stride: int
) -> ChannelList:
    """The channels that are fixed, current or in the best plan are listed. The others give way if
    they must."""
    named: Ints = np.unique(np.append(rules.fixed[:, 1], request.current[:, 1]))
    if (known := incumbent.snapshot.coloring) is not None:
        with_known = sorted_distinct(np.append(named, known[known != UNSERVED]))
        named = with_known if len(with_known) <= MAX_WIDTH // 2 else named
    top = max(top, int(named.max(initial=0))) if request.top is None else top
    while len((listed := list_channels(rules, top, limit, named, stride)).channels) > MAX_WIDTH:
        if limit == 1:
            raise InputError(
                f"the cells name more than the limit of {MAX_WIDTH:,} different channels"
            )
        limit = max(1, limit * 2 // 3)
    return listed


def _started(board: ListedBoard) -> ListedBoard:
    band, known = board.band, board.incumbent.snapshot.coloring
    broken = [v for nogood in islice(band.broken_rules(band.fixed), 1) for v, _ in nogood]
    if cells := band.contradicted[:1].tolist() or broken:
        vertices = band.with_fixed_neighbors(cells)
        board.offer_bound(board.evidence("rules", INFINITE, vertices, {}))
        return board
    board.offer_first_bound()
    if known is not None and np.isin(known[known != UNSERVED], band.channels).all():
        board.plan = band.plan_of(known)
    board.offer_plan(board.first_plan(), "start")
    return board
