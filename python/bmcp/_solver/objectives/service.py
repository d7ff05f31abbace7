"""The board for ranked service. Its bounds have no certificate."""

from functools import cached_property

import numpy as np

from ..._problem.graph import Ints
from ..._problem.objectives.service import Ranks
from ..state.evidence import Evidence
from ..state.listed_board import Earnings, ListedBoard


class Service(ListedBoard):
    @property
    def ranks(self) -> Ranks:
        assert self.request.ranks
        return self.request.ranks

    @property
    def is_main(self) -> Ints:
        return self.ranks.is_main.astype(np.int64)

    @cached_property
    def earnings(self) -> Earnings:
        return Earnings(self.ranks.by_cell, self.ranks.base)

    def offer_first_bound(self) -> None:
        """Its own engine finds all its bounds."""

    def offer_level(self, level: int) -> None:
        self.offer_bound(Evidence("rules", level, version=2))

    def polish(self) -> None:
        """Moving a channel down could be a change, so the plan stays as it is."""
