"""Starts the shared drivers on a board, each with the parts that suit the board's kind of band."""

import random
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, NamedTuple

from ..bounds.listed_subsets import ListedPricing
from ..bounds.plain_subsets import PlainPricing
from ..bounds.subsets import SubsetPricing, SubsetSearch
from ..bounds.whole_costs import WholeNetwork
from ..growth.growth import CoreScheduler, Growth
from ..growth.listed_cores import ListedCores
from ..growth.plain_cores import PlainCores
from ..hybrid.nested import Nested
from ..plans.cost_models import CostModels
from ..plans.listed_repair import listed_repairer
from ..plans.plain_repair import plain_repairer, plain_squeezer
from ..plans.repair import Repairer, Squeezer
from ..plans.squeeze import squeeze
from ..state.pieces import Piece
from ..state.work import Engine


class _Kit(NamedTuple):
    """What one kind of band supplies to the drivers. Each of these first takes the board."""

    pricing: Callable[..., SubsetPricing[Any]]
    cores: Callable[..., CoreScheduler]
    repairer: Callable[..., Repairer | None]
    squeezer: Callable[..., Squeezer | None]


_ON_EMPTY_BAND = _Kit(PlainPricing, PlainCores, plain_repairer, plain_squeezer)
_ON_LISTED_BAND = _Kit(ListedPricing, ListedCores, listed_repairer, listed_repairer)


class Crew:
    """What the rows of the table of engines start from. A row knows the type of its board."""

    def __init__(self, board: Any, nested: Nested) -> None:
        self.board, self.nested = board, nested
        self.seed: int = board.means.seed % 2**62
        self._kit = _ON_EMPTY_BAND if isinstance(board, Piece) else _ON_LISTED_BAND

    @cached_property
    def subsets(self) -> SubsetSearch[Any]:
        return SubsetSearch(self.board, self._kit.pricing(self.board))

    @cached_property
    def cost_models(self) -> CostModels:
        return CostModels(self.board)

    @cached_property
    def whole(self) -> WholeNetwork:
        return WholeNetwork(self.board)

    def squeeze(self, seed_offset: int) -> Engine:
        return squeeze(self.board, partial(self._kit.squeezer, self.board), self.seed + seed_offset)

    def growth(self, ambition: float, seed_offset: int) -> Engine:
        board, rng = self.board, random.Random(self.seed + seed_offset)
        if repairer := self._kit.repairer(board, rng.getrandbits(63)):
            scheduler = self._kit.cores(board, rng, aims_at_goal=ambition == 1)
            yield from Growth(board, scheduler, repairer, ambition, rng).run()
