"""Starts the shared drivers on a board, each with the parts that suit the board's kind of band."""

import random
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, NamedTuple

from ..bounds.subsets import SubsetPricing, SubsetSearch
from ..growth.growth import CoreScheduler, Growth
from ..plans.repair import Repairer, Squeezer
from ..plans.squeeze import squeeze
from ..state.work import Engine


class Kit(NamedTuple):
    """What one kind of band supplies to the drivers. Each of these first takes the board."""

    pricing: Callable[..., SubsetPricing[Any]]
    cores: Callable[..., CoreScheduler]
    repairer: Callable[..., Repairer | None]
    squeezer: Callable[..., Squeezer | None]


class Crew:
    """What the rows of a table of engines start from. A row knows the type of its board."""

    def __init__(self, board: Any, kit: Kit) -> None:
        self.board, self._kit = board, kit
        self.seed: int = board.means.seed % 2**62

    @cached_property
    def subsets(self) -> SubsetSearch[Any]:
        return SubsetSearch(self.board, self._kit.pricing(self.board))

    def squeeze(self, seed_offset: int) -> Engine:
        return squeeze(self.board, partial(self._kit.squeezer, self.board), self.seed + seed_offset)

    def growth(self, ambition: float, seed_offset: int) -> Engine:
        board, rng = self.board, random.Random(self.seed + seed_offset)
        if repairer := self._kit.repairer(board, rng.getrandbits(63)):
            scheduler = self._kit.cores(board, rng, aims_at_goal=ambition == 1)
            yield from Growth(board, scheduler, repairer, ambition, rng).run()

    def growth_below_best(self) -> Engine:
        return self.growth(self.board.params.growth.ambition_below_best, seed_offset=1)
