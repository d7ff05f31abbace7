"""The table of engines for a listed band, where each objective has a board of its own.

docs/methods.md says what the engines do, and each one's module why it is sound.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, partial
from operator import attrgetter
from typing import Any

from ..bounds import elimination
from ..bounds.dear_sets import climb_by_dear_sets, rule_out_dear_sets
from ..bounds.dense_parts import bound_dense_parts
from ..bounds.listed_subsets import ListedPricing
from ..bounds.ranks import bound_by_ranks
from ..bounds.rulers import bound_by_rulers
from ..bounds.semidefinite import bound_by_vectors
from ..bounds.whole_costs import WholeNetwork
from ..growth.listed_cores import ListedCores
from ..growth.replanning import replan_on_growing_subsets
from ..growth.sat_engines import (
    decide_around_clique,
    decide_levels,
    minimise_on_current_channels,
    minimise_on_growing_subset,
)
from ..growth.sat_growth import at_goal, below_best, halfway
from ..hybrid.feasibility import find_any_plan, find_plan_near_current, find_plan_within_budget
from ..hybrid.nested import Nested
from ..hybrid.relaxation import Relaxation
from ..hybrid.service_bound import bound_service
from ..hybrid.sharing import bound_by_sharing, bound_by_sharing_with_fixed
from ..objectives import Changes, Channels, Interference, Service, Span, Unserved, Worst
from ..plans import carriers
from ..plans.cost_annealing import anneal_costs
from ..plans.cost_models import CostModels
from ..plans.crossing import breed
from ..plans.decimation import decimate
from ..plans.emptying import empty_channels
from ..plans.eviction import evict
from ..plans.listed_repair import listed_repairer
from ..plans.loads import lower_loads
from ..plans.ruler_starts import start_from_rulers
from ..rules import KINDS, NATIVE_KINDS
from ..state.budget import BUDGET
from ..state.listed_board import ListedBoard
from ..state.work import Engine
from . import listed_shares as shares
from .crew import Crew, Kit
from .rows import Fade, Row, Share, Stage, share_named, start_rows
from .scheduler import Task


class ListedCrew(Crew):
    def __init__(self, board: ListedBoard, nested: Nested) -> None:
        super().__init__(board, Kit(ListedPricing, ListedCores, listed_repairer, listed_repairer))
        self.nested = nested

    @cached_property
    def cost_models(self) -> CostModels:
        return CostModels(self.board)

    @cached_property
    def whole(self) -> WholeNetwork:
        return WholeNetwork(self.board)


class _Every:
    def __contains__(self, kind: object) -> bool:
        return kind == BUDGET or kind in KINDS


_ANY = _Every()
_WITH_BUDGET = NATIVE_KINDS | {BUDGET}
_WITH_INTERMOD = NATIVE_KINDS | {"intermod"}


def _squeeze(seed_offset: int) -> Row:
    return Row(
        "squeeze",
        lambda crew: crew.squeeze(seed_offset),
        {Span: shares.of_listed_squeeze, Changes: 1, Unserved: 1},
        never_ends=True,
        keeps=NATIVE_KINDS,
    )


def _emptying(seed_offset: int) -> Row:
    return Row(
        "squeeze",
        lambda crew: empty_channels(crew.board, crew.seed + seed_offset),
        {Channels: 1},
        never_ends=True,
        keeps=NATIVE_KINDS,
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
        dict.fromkeys((Span, Unserved, Changes, Service), share_named("carriers")),
        lambda board: shares.suits_carriers(board) and carriers.suits(board),
        never_ends=True,
        keeps=_WITH_INTERMOD,
    )


def _modular(seed_offset: int) -> Row:
    return Row(
        "modular",
        lambda crew: start_from_rulers(crew.board, crew.seed + seed_offset),
        dict.fromkeys((Span, Unserved, Service), share_named("modular")),
        _has_mixing_group,
        never_ends=True,
        keeps=_WITH_INTERMOD,
    )


def _bound_by_rulers(crew: ListedCrew) -> Engine:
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
        {Worst: share_named("further_loads" if seed_offset == 1 else "loads")},
        fades=Fade.NEVER,
        keeps=_WITH_BUDGET,
    )


def _on_all_costs(
    name: str, start: Callable[[ListedCrew], Engine], share: Share, **options: Any
) -> Row:
    needs = attrgetter("is_wholly_listed")
    return Row(name, start, {Interference: share}, needs, fades=Fade.QUICKLY, **options)


TABLE = (
    _carriers(seed_offset=0),
    Row(
        "rulers",
        _bound_by_rulers,
        dict.fromkeys((Span, Unserved), share_named("rulers")),
        _has_mixing_group,
        keeps=_ANY,
    ),
    _modular(seed_offset=0),
    Row(
        "carriers",
        lambda crew: carriers.search_for_some(crew.board, crew.board.is_main, crew.seed),
        {Service: share_named("carriers")},
        carriers.suits,
        never_ends=True,
        keeps=_WITH_INTERMOD,
    ),
    Row(
        "rulers",
        lambda crew: bound_service(crew.board, crew.nested, crew.seed),
        {Service: share_named("rulers")},
        keeps=_ANY,
    ),
    Row(
        "sat",
        lambda crew: minimise_on_current_channels(crew.board, crew.seed),
        {Changes: share_named("replanning")},
        needs=shares.has_lazy_kinds,
        keeps=_ANY,
    ),
    _squeeze(seed_offset=1),
    _emptying(seed_offset=0),
    _eviction(0, {Span: share_named("eviction"), Unserved: share_named("eviction"), Changes: 1}),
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
        {Channels: share_named("sat_on_all_cells")},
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
        {Channels: share_named("ranks")},
        keeps=_ANY,
    ),
    Row(
        "sat",
        lambda crew: replan_on_growing_subsets(crew.board, crew.seed),
        {Changes: share_named("replanning")},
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
        {Span: share_named("relaxation")},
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
        {Span: share_named("band_prices"), Unserved: share_named("band_prices")},
        needs=shares.suits_walks,
        stage=Stage.AFTER_BOUND,
        keeps=_ANY,
    ),
    Row(
        "growth",
        lambda crew: crew.growth(ambition=1, seed_offset=0),
        {Span: 1, Unserved: 1},
        needs=shares.suits_walks,
        stage=Stage.AFTER_BOUND,
        keeps=NATIVE_KINDS,
    ),
    Row(
        "growth",
        Crew.growth_below_best,
        {Span: 1},
        needs=shares.suits_walks,
        stage=Stage.AFTER_BOUND,
        keeps=NATIVE_KINDS,
    ),
    _lowering_of_loads(seed_offset=0),
    Row("sat", lambda crew: rule_out_dear_sets(crew.board, crew.seed), {Worst: 1}, keeps=_ANY),
    Row("climbing", lambda crew: climb_by_dear_sets(crew.board, crew.seed), {Worst: 1}, keeps=_ANY),
    _annealing_of_costs(seed_offset=0),
    _on_all_costs(
        "shifting",
        lambda crew: crew.whole.shift_costs(),
        share_named("shifting"),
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
        {Interference: share_named("crossing")},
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
        {Interference: share_named("elimination")},
        needs=elimination.suits,
        fades=Fade.NEVER,
        keeps=NATIVE_KINDS,
    ),
    _on_all_costs(
        "semidefinite",
        lambda crew: bound_by_vectors(crew.board, crew.seed),
        share_named("semidefinite"),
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
            (Changes, Unserved, Service, Channels, Interference, Worst), share_named("feasibility")
        ),
        needs=lambda board: not board.has_plan,
        keeps=KINDS,
    ),
    Row(
        "feasibility",
        lambda crew: find_plan_within_budget(crew.board, crew.nested),
        dict.fromkeys((Interference, Worst), share_named("feasibility")),
        needs=lambda board: board.band.budget and not board.has_plan,
        keeps=_ANY,
    ),
    Row(
        "feasibility",
        lambda crew: find_plan_near_current(crew.board, crew.nested, crew.seed),
        {Changes: share_named("feasibility_near_current")},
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
    yield _eviction(number, {Span: share_named("further_eviction")})
    if number < 2:
        return
    yield _squeeze(number)
    yield _emptying(number)


def tasks_for(crew: ListedCrew) -> list[Task]:
    further = (row for n in range(1, crew.board.means.threads) for row in _for_further_thread(n))
    return start_rows((*TABLE, *further), crew)


def tasks_without_slots(crew: ListedCrew) -> list[Task]:
    """Where every channel is fixed, the first bound mostly answers. These prove the rest."""
    board = crew.board
    if board.band.budget and not board.has_plan:
        return [Task("feasibility", find_plan_within_budget(board, crew.nested), 1)]
    return (
        [Task("sat", rule_out_dear_sets(board, crew.seed), 1)] if isinstance(board, Worst) else []
    )
