"""`auto` for an instance with rules, or with another objective than the span."""

from dataclasses import replace

import numpy as np

from ..._base.errors import InputError
from ..._base.limits import MAX_COLOR
from ..._problem.graph import Graph, Ints, ranges
from ..._problem.plan import UNSERVED
from ..._problem.rules import Rules
from ..bounds.relaxation import Relaxation
from ..objectives import BY_NAME
from ..objectives.objective import Objective
from ..state.band import Band, duplex_groups
from ..state.channel_list import MAX_WIDTH, ChannelList, Horizon, first_fit_room, list_channels
from ..state.evidence import INFINITE, Evidence
from ..state.incumbent import Incumbent
from ..state.request import Means, Request
from ..state.work import Engine
from .scheduler import Scheduler, Task

NO_BOUND = Evidence("rules", 0, version=2)
_MAX_ENTRIES = 100_000_000  # cells times channels; each engine has tables of this size
_SMALL_ENTRIES = 100_000  # up to here, the whole horizon is listed


class NetworkRun:
    def __init__(
        self,
        graph: Graph,
        rules: Rules,
        request: Request,
        incumbent: Incumbent,
        means: Means,
        known: Ints | None = None,
    ) -> None:
        """Offers a first plan and a first bound, however little time there is."""
        self._graph, self._rules, self._request = graph, rules, request
        self._incumbent, self._means = incumbent, means
        self._horizon = Horizon.of(graph, rules, request.current)
        self._top = self._horizon.for_cells(list(rules.palettes), int(graph.demands.sum()))
        self._top = self._top if request.top is None else min(self._top, request.top)
        self.board = self._first_board(known)

    def _first_board(self, known: Ints | None) -> Objective:
        """The list of channels grows until first fit succeeds. For the span it then ends there."""
        size, is_span = max(1, len(self._graph)), self._request.objective.is_span
        widest = max(1, min(MAX_WIDTH, _MAX_ENTRIES // size))
        room = first_fit_room(self._graph, self._rules)
        limit, stride = min(widest, max(room, _SMALL_ENTRIES // size)), 1
        while True:
            listed = self._listed(self._top, limit, stride)
            board = self._board_on(listed, known)
            is_complete = listed.complete_to.min(initial=self._top) >= self._top
            if (
                self._incumbent.value < INFINITE
                or self._incumbent.is_refuted
                or is_complete
                or stride > 1
                or self._means.last_call.due()
            ):
                break
            if limit == widest:
                stride = self._stride(room, widest)
                if stride == 1:
                    break
            limit = min(widest, 4 * limit)
        if is_span and board.is_open and board.best < board.band.width:
            listed = self._listed(self._incumbent.value, limit, stride)
            board = self._board_on(listed, self._incumbent.coloring)
        return board

    def _stride(self, room: int, widest: int) -> int:
        """For a band too fine to list: a multiple of what divides every separation."""
        graph = self._graph
        distances = (graph.edges[:, 2], graph.cosite[graph.demands > 1], self._rules.duplex[:, 2])
        common = max(1, int(np.gcd.reduce(np.concatenate(distances))))
        return common * -(-room // (common * max(1, widest // len(self._rules.palettes))))

    def _listed(self, top: int, limit: int, stride: int) -> ChannelList:
        named = np.unique(np.append(self._rules.fixed[:, 1], self._request.current[:, 1]))
        top = max(top, int(named.max(initial=0))) if self._request.top is None else top
        while (
            len((listed := list_channels(self._rules, top, limit, named, stride)).channels)
            > MAX_WIDTH
        ):
            if limit == 1:
                raise InputError(
                    f"the cells name more than the limit of {MAX_WIDTH:,} different channels"
                )
            limit = max(1, limit * 2 // 3)
        return listed

    def _board_on(self, listed: ChannelList, known: Ints | None) -> Objective:
        band = Band(self._graph, self._rules, listed, self._request.current)
        board = BY_NAME[self._request.objective.name](
            band, self._horizon, self._request, self._incumbent, self._means
        )
        if len(band.contradicted):
            vertices = band.with_fixed_neighbors(band.contradicted[:1].tolist())
            self._incumbent.offer_bound(board.evidence("rules", INFINITE, vertices, {}))
            return board
        board.start()
        if known is not None:
            board.offer_coloring(known, "start")
            board.plan = band.plan_of(known) if board.plan is None else board.plan
        board.offer_plan(board.first_plan(), "start")
        return board

    def solve(self) -> None:
        board = self.board
        if not board.is_open:
            return
        if relaxation := self._exact_relaxation():
            relaxation.solve()
        else:
            self._scheduler().run(self._means.threads)

    def slices(self) -> Engine:
        """`solve`, on the calling thread and a slice at a time."""
        relaxation = self._exact_relaxation() if self.board.is_open else None
        return relaxation.engine() if relaxation else self._scheduler().slices()

    def _exact_relaxation(self) -> Relaxation | None:
        """Where the rules only shift the band, the engines without rules do better."""
        if not self._request.objective.is_span or "relaxation" not in self._means.params.engines:
            return None
        relaxation = Relaxation(self.board)
        return relaxation if relaxation.is_exact else None

    def polish(self) -> None:
        """Among equally good plans, prefer a low span."""
        board = self.board
        if not self._request.objective.is_span and board.plan is not None:
            coloring = board.band.coloring_of(board.polished(board.plan))
            is_whole = board.is_partial or not (coloring == UNSERVED).any()
            if is_whole and board.value_of(coloring) <= board.best:
                self._incumbent.swap_coloring(coloring)
                self._incumbent.offer_coloring(coloring, "polish", board.value_of(coloring))

    def _scheduler(self) -> Scheduler[Objective]:
        def tasks_for(board: Objective) -> list[Task]:
            seed = self._means.seed % 2**62
            tasks = board.tasks(seed) + [
                board.extra_task(seed + 2 * n) for n in range(2, self._means.threads)
            ]
            tasks = [task for task in tasks if task.name in board.params.engines]
            if not self._request.objective.is_span and board.plan is None:
                tasks.append(Task("feasibility", self._find_any_plan(), 2))
            return tasks

        board = self.board
        return Scheduler(
            lambda: board if board.is_open and len(board.band.needy) else None,
            tasks_for,
            self._means.stop,
        )

    def _find_any_plan(self) -> Engine:
        """Whether the band can hold a plan at all is a question about the span."""
        board = self.board
        run = feasibility_run(self._graph, self._rules, self._request, self._means)
        inner, graph = run.board.incumbent, run.board.band.whole
        for cost in run.slices():
            if board.plan is not None:
                return
            yield cost
        if inner.is_refuted:
            board.incumbent.offer_bound(as_impossible(inner.snapshot.evidence))
        elif inner.answered:
            coloring = np.full(int(self._graph.demands.sum()), UNSERVED)
            coloring[ranges(self._graph.first_slots[:-1], graph.demands)] = inner.coloring
            board.offer_coloring(coloring, "start")


def feasibility_run(graph: Graph, rules: Rules, request: Request, means: Means) -> NetworkRun:
    """On one thread: does any plan exist within the request's `max_span`? For `unserved`, only the
    fixed channels and the duplex partners of their cells have to be served."""
    if request.objective.is_partial:
        groups = duplex_groups(len(graph), rules.duplex)
        demands = np.bincount(rules.fixed[:, 0], minlength=len(graph))
        is_required = np.isin(groups, groups[rules.fixed[:, 0]])
        demands = np.minimum(graph.demands, np.maximum(demands, is_required))
        graph = Graph(demands, graph.cosite, graph.edges)
        rules = replace(rules, duplex=rules.duplex[is_required[rules.duplex[:, 0]]])
        # Its evidence would leave out the partners by which a cell is required.
        means = replace(
            means, params=means.params._replace(engines=means.params.engines - {"relaxation"})
        )
    enough = MAX_COLOR if request.max_span is None else request.max_span
    return NetworkRun(
        graph,
        rules,
        Request(max_span=enough),
        Incumbent(NO_BOUND, enough),
        replace(means, threads=1),
    )


def as_impossible(evidence: Evidence) -> Evidence:
    """A bound on the span above the top of the band, as the proof that another objective has no
    plan."""
    bound = None if evidence.bound == INFINITE else evidence.bound
    return replace(evidence, bound=INFINITE, details={**evidence.details, "span_bound": bound})
