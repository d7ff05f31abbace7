"""The table of engines for the span on an empty band, whose board is a `Piece`.

docs/methods.md says what the engines do, and each one's module why it is sound.
"""

from collections.abc import Iterator

from ..bounds import sets
from ..bounds.clique import bound_by_large_cliques
from ..bounds.plain_subsets import PlainPricing
from ..growth.climbing import climb
from ..growth.plain_cores import PlainCores
from ..growth.tight_growth import TightGrowth
from ..growth.wide_cores import schedule_wide_cores
from ..hybrid.covering import bound_core_with_sets, cover_with_sets
from ..hybrid.sat_descent import decide_by_sat
from ..plans.periodic import repeat_periods
from ..plans.plain_repair import plain_repairer, plain_squeezer
from ..state.pieces import Piece
from ..state.work import Engine
from . import plain_shares as shares
from .crew import Crew, Kit
from .rows import Row, Share, Stage, share_named, start_rows
from .scheduler import Task


def crew_of(piece: Piece) -> Crew:
    return Crew(piece, Kit(PlainPricing, PlainCores, plain_repairer, plain_squeezer))


def _squeeze(seed_offset: int, share: Share) -> Row:
    return Row("squeeze", lambda crew: crew.squeeze(seed_offset), {Piece: share}, never_ends=True)


def _growth(ambition: float, seed_offset: int) -> Row:
    return Row(
        "growth",
        lambda crew: crew.growth(ambition, seed_offset),
        {Piece: 1},
        stage=Stage.AFTER_BOUND,
    )


def _tight(seed_offset: int) -> Row:
    return Row(
        "tight",
        lambda crew: TightGrowth(crew.board, crew.seed + seed_offset).run(),
        {Piece: shares.of_tight},
        stage=Stage.AFTER_BOUND,
    )


def _wide(has_many_regions: bool, share: Share) -> Row:
    return Row(
        "wide",
        lambda crew: schedule_wide_cores(crew.board, crew.seed, has_many_regions),
        {Piece: share},
        needs=shares.suits_wide_cores,
        stage=Stage.LATER,
        never_ends=True,
        is_adaptive=True,
    )


TABLE = (
    Row(
        "prices",
        lambda crew: crew.subsets.first_cliques(),
        {Piece: share_named("prices")},
        stage=Stage.FIRST_BOUND,
    ),
    Row(
        "prices",
        lambda crew: crew.subsets.later_rounds(),
        {Piece: share_named("prices")},
        stage=Stage.AFTER_BOUND,
        is_favoured=True,
    ),
    _squeeze(seed_offset=1, share=shares.of_plain_squeeze),
    _growth(ambition=1, seed_offset=0),
    Row(
        "growth",
        Crew.growth_below_best,
        {Piece: share_named("growth_below_best")},
        stage=Stage.AFTER_BOUND,
    ),
    _tight(seed_offset=0),
    _wide(has_many_regions=False, share=shares.of_one_wide_core),
    _wide(has_many_regions=True, share=share_named("wide")),
    Row(
        "sat",
        lambda crew: decide_by_sat(crew.board, crew.seed, shares.suits_sat(crew.board)),
        {Piece: shares.of_plain_sat},
    ),
    Row(
        "periodic",
        lambda crew: repeat_periods(crew.board, crew.seed),
        {Piece: share_named("periodic")},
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
)


def _for_further_thread(number: int) -> Iterator[Row]:
    """The table has engines enough for two threads. Each further one brings other seeds."""
    yield _growth(ambition=(0, 0.5, 1)[number % 3], seed_offset=number)
    if number % 3 == 0:
        yield _squeeze(number, share_named("extra_squeeze"))
    if number % 4 == 3:
        yield _tight(number)


def tasks_for(piece: Piece) -> list[Task]:
    further = (row for n in range(2, piece.means.threads) for row in _for_further_thread(n))
    return start_rows((*TABLE, *further), crew_of(piece))


def _first_bound(crew: Crew) -> Engine:
    if not (yield from bound_by_large_cliques(crew.board)) or crew.board.max_separation > 1:
        yield from crew.subsets.quick_bound()


def opening_tasks(piece: Piece) -> list[Task]:
    """Start the engines that run before an instance is reduced, until it has a first bound."""
    crew = crew_of(piece)
    tasks = [
        Task("prices", _first_bound(crew), 1, ends_schedule=True),
        Task("squeeze", crew.squeeze(seed_offset=0), 1, never_ends=True),
    ]
    return [task for task in tasks if task.name in piece.params.engines]
