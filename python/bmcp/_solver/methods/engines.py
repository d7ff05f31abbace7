"""The table of engines. docs/methods.md says what they do, and each one's module why it is sound.

A row says how an engine starts, on which boards it runs and with what share of the work, and what
else it needs. `Piece` is the span on an empty band, and the other boards are the objectives on a
listed one. Where engines tie for the next slice, the earlier row goes first.
"""

from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from operator import attrgetter
from typing import Any

from ..._problem.rules import BASIC_KINDS
from ..bounds import elimination, sets
from ..bounds.clique import bound_by_large_cliques
from ..bounds.dear_sets import climb_by_dear_sets, rule_out_dear_sets
from ..bounds.dense_parts import bound_dense_parts
from ..bounds.ranks import bound_by_ranks
from ..bounds.rulers import bound_by_rulers
from ..bounds.semidefinite import bound_by_vectors
from ..growth.replanning import replan_on_growing_subsets
from ..growth.sat_engines import (
    climb,
    decide_around_clique,
    decide_levels,
    minimise_on_current_channels,
    minimise_on_growing_subset,
)
from ..growth.sat_growth import at_goal, below_best, halfway
from ..growth.tight_growth import TightGrowth
from ..growth.wide_cores import anneal_wide_cores
from ..hybrid.covering import bound_core_with_sets, cover_with_sets
from ..hybrid.feasibility import find_any_plan, find_plan_near_current, find_plan_within_budget
from ..hybrid.relaxation import Relaxation
from ..hybrid.sat_descent import decide_by_sat
from ..hybrid.service_bound import bound_service
from ..hybrid.sharing import bound_by_sharing, bound_by_sharing_with_fixed
from ..objectives import Changes, Channels, Interference, Service, Span, Unserved, Worst
from ..plans import carriers
from ..plans.cost_annealing import anneal_costs
from ..plans.crossing import breed
from ..plans.decimation import decimate
from ..plans.emptying import empty_channels
from ..plans.eviction import evict
from ..plans.loads import lower_loads
from ..plans.periodic import repeat_periods
from ..plans.ruler_starts import start_from_rulers
from ..rules import KINDS, NATIVE_KINDS
from ..state.budget import BUDGET
from ..state.pieces import Piece
from ..state.work import Engine
from . import shares
from .crew import Crew
from .scheduler import OwnGains, Task

Share = float | Callable[[Any], float]  # a number, or a function of the board


class _Every:
    def __contains__(self, kind: object) -> bool:
        return kind == BUDGET or kind in KINDS


_ANY = _Every()
_WITH_BUDGET = NATIVE_KINDS | {BUDGET}
_WITH_INTERMOD = NATIVE_KINDS | {"intermod"}


class Stage(Enum):
    AT_ONCE = auto()
    FIRST_BOUND = auto()  # the engine that finds the first bottleneck
    AFTER_BOUND = auto()  # it starts from that bottleneck
    LATER = auto()  # it also lets the engines of the stage before have a head start


class Fade(Enum):
    """How soon an engine loses its share while it moves no bound."""

    QUICKLY = auto()
    SLOWLY = auto()
    NEVER = auto()


@dataclass(frozen=True)
class Row:
    name: str  # as in `Params.engines`
    start: Callable[[Crew], Engine]
    shares: Mapping[type, Share]
    needs: Callable[[Any], object] = lambda board: True
    stage: Stage = Stage.AT_ONCE
    is_favoured: bool = False  # whether it gets more work for a while after raising the bound
    never_ends: bool = False
    is_adaptive: bool = False  # whether its share is asked anew for each slice
    fades: Fade = Fade.SLOWLY
    # It runs only if it keeps every kind of rule that is present. One that keeps `_ANY` either adds
    # them lazily, or bounds a relaxation and relies on no plan of its own.
    keeps: Container[str] = BASIC_KINDS

    def applies_to(self, board: Any) -> bool:
        kinds = () if isinstance(board, Piece) else board.band.kinds
        is_able = self.name in board.params.engines and all(kind in self.keeps for kind in kinds)
        return is_able and bool(self.needs(board))


def _share(name: str) -> Share:
    return attrgetter(f"params.shares.{name}")


def _growth_below_best(crew: Crew) -> Engine:
    return crew.growth(crew.board.params.growth.ambition_below_best, seed_offset=1)


def _tight(seed_offset: int) -> Row:
    return Row(
        "tight",
        lambda crew: TightGrowth(crew.board, crew.seed + seed_offset).run(),
        {Piece: shares.of_tight},
        stage=Stage.AFTER_BOUND,
    )


def _eviction(seed_offset: int, by_objective: Mapping[type, Share]) -> Row:
    return Row(
        "eviction",
        lambda crew: evict(crew.board, crew.seed + seed_offset),
        by_objective,
        needs=lambda board: shares.suits_eviction(board) and not len(board.band.rules.duplex),
        never_ends=True,
    )


def _carriers(seed_offset: int) -> Row:
    return Row(
        "carriers",
        lambda crew: carriers.search_carriers(crew.board, crew.seed + seed_offset),
        dict.fromkeys((Span, Unserved, Changes, Service), _share("carriers")),
        lambda board: shares.suits_carriers(board) and carriers.suits(board),
        never_ends=True,
        keeps=_WITH_INTERMOD,
    )


def _modular(seed_offset: int) -> Row:
    return Row(
        "modular",
        lambda crew: start_from_rulers(crew.board, crew.seed + seed_offset),
        dict.fromkeys((Span, Unserved, Service), _share("modular")),
        _has_mixing_group,
        never_ends=True,
        keeps=_WITH_INTERMOD,
    )


def _bound_by_rulers(crew: Crew) -> Engine:
    yield from bound_by_rulers(crew.board, carriers.Carriers(crew.board, crew.seed).start_on)


def _has_mixing_group(board: Any) -> bool:
    return shares.has_intermod(board) and carriers.suits(board) and bool(board.mixing_groups)


def _annealing_of_costs(seed_offset: int) -> Row:
    """Each thread gets one. It does not give up, since its rounds keep growing longer."""
    return Row(
        "costs",
        lambda crew: anneal_costs(crew.board, crew.cost_models, crew.seed + seed_offset),
        {Interference: partial(shares.of_annealing, is_second=seed_offset == 1)},
        fades=Fade.NEVER,
        is_adaptive=True,
        keeps=_WITH_BUDGET,
    )


def _lowering_of_loads(seed_offset: int) -> Row:
    return Row(
        "loads",
        lambda crew: lower_loads(crew.board, crew.cost_models, crew.seed + seed_offset),
        {Worst: _share("further_loads" if seed_offset == 1 else "loads")},
        fades=Fade.NEVER,
        keeps=_WITH_BUDGET,
    )


def _on_all_costs(name: str, start: Callable[[Crew], Engine], share: Share, **options: Any) -> Row:
    needs = attrgetter("is_wholly_listed")
    return Row(name, start, {Interference: share}, needs, fades=Fade.QUICKLY, **options)


def _suits_growth(board: Any) -> bool:
    return isinstance(board, Piece) or shares.suits_walks(board)


TABLE = (
    _carriers(seed_offset=0),
    Row(
        "rulers",
        _bound_by_rulers,
        dict.fromkeys((Span, Unserved), _share("rulers")),
        _has_mixing_group,
        keeps=_ANY,
    ),
    _modular(seed_offset=0),
    Row(
        "carriers",
        lambda crew: carriers.search_for_some(crew.board, crew.board.is_main, crew.seed),
        {Service: _share("carriers")},
        carriers.suits,
        never_ends=True,
        keeps=_WITH_INTERMOD,
    ),
    Row(
        "rulers",
        lambda crew: bound_service(crew.board, crew.nested, crew.seed),
        {Service: _share("rulers")},
        keeps=_ANY,
    ),
    Row(
        "sat",
        lambda crew: minimise_on_current_channels(crew.board, crew.seed),
        {Changes: _share("replanning")},
        needs=shares.has_lazy_kinds,
        keeps=_ANY,
    ),
    Row(
        "prices",
        lambda crew: crew.subsets.first_cliques(),
        {Piece: _share("prices")},
        stage=Stage.FIRST_BOUND,
    ),
    Row(
        "prices",
        lambda crew: crew.subsets.later_rounds(),
        {Piece: _share("prices")},
        stage=Stage.AFTER_BOUND,
        is_favoured=True,
    ),
    Row(
        "squeeze",
        lambda crew: crew.squeeze(seed_offset=1),
        {Piece: shares.of_plain_squeeze, Span: shares.of_listed_squeeze, Changes: 1, Unserved: 1},
        never_ends=True,
        keeps=NATIVE_KINDS,
    ),
    Row(
        "squeeze",
        lambda crew: empty_channels(crew.board, crew.seed),
        {Channels: 1},
        never_ends=True,
        keeps=NATIVE_KINDS,
    ),
    _eviction(0, {Span: _share("eviction"), Unserved: _share("eviction"), Changes: 1}),
    Row("relaxation", lambda crew: bound_by_sharing(crew.board, crew.nested), {Channels: 1}),
    Row(
        "sat",
        lambda crew: decide_levels(crew.board, crew.seed, below_best),
        {Span: shares.of_listed_sat},
        keeps=_ANY,
    ),
    Row(
        "sat",
        lambda crew: decide_levels(crew.board, crew.seed + 1, halfway),
        {Span: shares.of_second_listed_sat},
        keeps=_ANY,
    ),
    Row(
        "sat",
        lambda crew: decide_levels(
            crew.board, crew.seed, below_best, keeps_cells=True, starts_whole=True
        ),
        {Channels: _share("sat_on_all_cells")},
        keeps=_ANY,
    ),
    Row(
        "sat",
        lambda crew: decide_levels(crew.board, crew.seed + 1, at_goal, keeps_cells=True),
        {Channels: 1},
        keeps=_ANY,
    ),
    Row("sat", lambda crew: decide_around_clique(crew.board, crew.seed), {Channels: 1}, keeps=_ANY),
    Row(
        "ranks",
        lambda crew: bound_by_ranks(crew.board, crew.seed),
        {Channels: _share("ranks")},
        keeps=_ANY,
    ),
    Row(
        "sat",
        lambda crew: replan_on_growing_subsets(crew.board, crew.seed),
        {Changes: _share("replanning")},
        keeps=NATIVE_KINDS,
    ),
    Row(
        "sat",
        lambda crew: minimise_on_growing_subset(crew.board, crew.seed),
        {Unserved: shares.of_second_listed_sat},
        keeps=_ANY,
    ),
    Row(
        "sat",
        lambda crew: minimise_on_growing_subset(crew.board, crew.seed),
        {Changes: shares.of_lazy_sat},
        needs=shares.has_lazy_kinds,
        keeps=_ANY,
    ),
    Row(
        "sat",
        lambda crew: rule_out_dear_sets(crew.board, crew.seed),
        {Interference: 1},
        needs=shares.has_lazy_kinds,
        keeps=_ANY,
    ),
    Row(
        "relaxation",
        lambda crew: bound_by_sharing_with_fixed(crew.board, crew.nested),
        {Channels: 1},
        needs=lambda board: len(board.band.rules.fixed) or not board.band.has_basic_kinds_only,
        keeps=_ANY,
    ),
    Row(
        "relaxation",
        lambda crew: Relaxation(crew.board).engine(crew.nested),
        {Span: _share("relaxation")},
        needs=shares.suits_walks,
        keeps=_ANY,
    ),
    Row(
        "band",
        lambda crew: crew.subsets.first_cliques(),
        {Span: 1, Unserved: 1},
        needs=shares.suits_walks,
        stage=Stage.FIRST_BOUND,
        keeps=_ANY,
    ),
    Row(
        "band",
        lambda crew: crew.subsets.later_rounds(),
        {Span: _share("band_prices"), Unserved: _share("band_prices")},
        needs=shares.suits_walks,
        stage=Stage.AFTER_BOUND,
        keeps=_ANY,
    ),
    Row(
        "growth",
        lambda crew: crew.growth(ambition=1, seed_offset=0),
        {Piece: 1, Span: 1, Unserved: 1},
        needs=_suits_growth,
        stage=Stage.AFTER_BOUND,
        keeps=NATIVE_KINDS,
    ),
    Row(
        "growth",
        _growth_below_best,
        {Piece: _share("growth_below_best"), Span: 1},
        needs=_suits_growth,
        stage=Stage.AFTER_BOUND,
        keeps=NATIVE_KINDS,
    ),
    _tight(seed_offset=0),
    Row(
        "wide",
        lambda crew: anneal_wide_cores(crew.board, crew.seed),
        {Piece: _share("wide")},
        needs=shares.suits_wide_cores,
        stage=Stage.LATER,
        never_ends=True,
    ),
    Row(
        "sat",
        lambda crew: decide_by_sat(crew.board, crew.seed, shares.suits_sat(crew.board)),
        {Piece: shares.of_plain_sat},
    ),
    Row(
        "periodic",
        lambda crew: repeat_periods(crew.board, crew.seed),
        {Piece: _share("periodic")},
        needs=lambda piece: piece.graph.demands.max() >= piece.params.periodic_demand,
        never_ends=True,
    ),
    Row(
        "sets",
        lambda crew: cover_with_sets(crew.board, crew.seed),
        {Piece: shares.of_sets},
        needs=lambda piece: shares.has_short_separations(piece) and sets.takes_whole(piece.graph),
    ),
    Row(
        "sets",
        lambda crew: bound_core_with_sets(crew.board),
        {Piece: shares.of_sets},
        needs=lambda piece: shares.has_short_separations(piece)
        and not sets.takes_whole(piece.graph),
        stage=Stage.AFTER_BOUND,
    ),
    Row(
        "climbing",
        lambda crew: climb(crew.board, crew.seed),
        {Piece: shares.of_climbing},
        needs=shares.has_small_demands,
        stage=Stage.AFTER_BOUND,
    ),
    _lowering_of_loads(seed_offset=0),
    Row("sat", lambda crew: rule_out_dear_sets(crew.board, crew.seed), {Worst: 1}, keeps=_ANY),
    Row("climbing", lambda crew: climb_by_dear_sets(crew.board, crew.seed), {Worst: 1}, keeps=_ANY),
    _annealing_of_costs(seed_offset=0),
    _on_all_costs(
        "shifting",
        lambda crew: crew.whole.shift_costs(),
        _share("shifting"),
        stage=Stage.FIRST_BOUND,
        keeps=_ANY,
    ),
    _on_all_costs(
        "decimation",
        lambda crew: decimate(crew.whole, crew.seed),
        share=1,
        stage=Stage.AFTER_BOUND,
        keeps=NATIVE_KINDS,
    ),
    Row(
        "crossing",
        lambda crew: breed(crew.whole, crew.cost_models, crew.seed),
        {Interference: _share("crossing")},
        stage=Stage.LATER,
        fades=Fade.QUICKLY,
        keeps=NATIVE_KINDS,
    ),
    Row(
        "search",
        lambda crew: crew.whole.search(),
        {Interference: shares.of_whole_search},
        needs=lambda board: board.is_wholly_listed,
        stage=Stage.AFTER_BOUND,
        is_adaptive=True,
        fades=Fade.NEVER,
        keeps=NATIVE_KINDS,
    ),
    Row(
        "elimination",
        lambda crew: elimination.eliminate(crew.board, crew.seed),
        {Interference: _share("elimination")},
        needs=elimination.suits,
        fades=Fade.NEVER,
        keeps=NATIVE_KINDS,
    ),
    _on_all_costs(
        "semidefinite",
        lambda crew: bound_by_vectors(crew.board, crew.seed),
        _share("semidefinite"),
        stage=Stage.LATER,
        keeps=_ANY,
    ),
    _on_all_costs(
        "parts",
        lambda crew: bound_dense_parts(crew.board, crew.seed),
        share=1,
        stage=Stage.LATER,
        keeps=_ANY,
    ),
    Row(
        "feasibility",
        lambda crew: find_any_plan(crew.board, crew.nested),
        dict.fromkeys(
            (Changes, Unserved, Service, Channels, Interference, Worst), _share("feasibility")
        ),
        needs=lambda board: not board.has_plan,
        keeps=KINDS,
    ),
    Row(
        "feasibility",
        lambda crew: find_plan_within_budget(crew.board, crew.nested),
        dict.fromkeys((Interference, Worst), _share("feasibility")),
        needs=lambda board: board.band.budget and not board.has_plan,
        keeps=_ANY,
    ),
    Row(
        "feasibility",
        lambda crew: find_plan_near_current(crew.board, crew.nested, crew.seed),
        {Changes: _share("feasibility_near_current")},
        needs=lambda board: not board.has_plan,
        keeps=NATIVE_KINDS,
    ),
)


def _for_further_thread(number: int) -> Iterator[Row]:
    """A further thread brings other seeds of the engines that gain from them. Most objectives have
    engines enough for two threads."""
    yield _annealing_of_costs(number)
    yield _lowering_of_loads(number)
    yield _carriers(number)
    yield _modular(number)
    yield _eviction(number, {Span: _share("further_eviction")})
    if number < 2:
        return
    ambition = (0, 0.5, 1)[number % 3]
    yield Row(
        "growth", lambda crew: crew.growth(ambition, number), {Piece: 1}, stage=Stage.AFTER_BOUND
    )
    squeeze_shares: dict[type, Share] = {Span: shares.of_listed_squeeze, Changes: 1, Unserved: 1}
    if number % 3 == 0:
        squeeze_shares[Piece] = _share("extra_squeeze")
    yield Row(
        "squeeze",
        lambda crew: crew.squeeze(number),
        squeeze_shares,
        never_ends=True,
        keeps=NATIVE_KINDS,
    )
    yield Row(
        "squeeze",
        lambda crew: empty_channels(crew.board, crew.seed + number),
        {Channels: 1},
        never_ends=True,
        keeps=NATIVE_KINDS,
    )
    if number % 4 == 3:
        yield _tight(number)


def tasks_for(crew: Crew) -> list[Task]:
    """Start every engine that applies to the crew's board."""
    board, kind = crew.board, type(crew.board)
    further = (row for n in range(1, board.means.threads) for row in _for_further_thread(n))
    rows = [row for row in (*TABLE, *further) if kind in row.shares]
    if not rows:
        raise LookupError(f"the table of engines has no row for {kind.__name__}")
    tasks, first_bound = [], None
    for row in rows:
        if not row.applies_to(board):
            continue
        share = row.shares[kind]
        if callable(share):
            share = partial(share, board) if row.is_adaptive else share(board)
        task = Task(
            row.name,
            row.start(crew),
            share,
            waits_for=first_bound if row.stage in (Stage.AFTER_BOUND, Stage.LATER) else None,
            lag=board.params.shares.head_start if row.stage is Stage.LATER else 0,
            never_ends=row.never_ends,
            favour=board.params.favour if row.is_favoured else None,
        )
        if row.fades is not Fade.NEVER:
            params, gains = board.params, OwnGains(board.incumbent)
            task.engine, task.count_gains = gains.watch(task.engine), gains.count
            task.fading = params.fading if row.fades is Fade.QUICKLY else params.slow_fading
        tasks.append(task)
        if row.stage is Stage.FIRST_BOUND:
            first_bound = task
    return tasks


def tasks_without_slots(crew: Crew) -> list[Task]:
    """Where every channel is fixed, the first bound mostly answers. These prove the rest."""
    board = crew.board
    if board.band.budget and not board.has_plan:
        return [Task("feasibility", find_plan_within_budget(board, crew.nested), 1)]
    return (
        [Task("sat", rule_out_dear_sets(board, crew.seed), 1)] if isinstance(board, Worst) else []
    )


def _first_bound(crew: Crew) -> Engine:
    if not (yield from bound_by_large_cliques(crew.board)) or crew.board.max_separation > 1:
        yield from crew.subsets.quick_bound()


def opening_tasks(crew: Crew) -> list[Task]:
    """Start the engines that run before an instance is reduced, until it has a first bound."""
    tasks = [
        Task("prices", _first_bound(crew), 1, ends_schedule=True),
        Task("squeeze", crew.squeeze(seed_offset=0), 1, never_ends=True),
    ]
    return [task for task in tasks if task.name in crew.board.params.engines]
