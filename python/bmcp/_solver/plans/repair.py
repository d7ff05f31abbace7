"""Repair is a local search that removes the clashes from a complete assignment. In the literature
it is min-conflicts with breakout weights. It only offers plans, so it cannot make a proof wrong.

This is what the drivers ask of it. plain_repair.py and listed_repair.py have the implementations.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection

from ..._problem.graph import Ints
from ..params import RepairParams
from ..state.board import AnyBoard
from ..state.work import SLICE, Meter, Work, budget_for


class Repairer(ABC):
    """It starts from the board's best plan, and then goes on from wherever it left off."""

    @abstractmethod
    def aim(self, level: int) -> None:
        """Look for a plan of this level from now on."""

    @abstractmethod
    def aim_around(self, level: int, cells: Ints, schedule: Ints, others: Collection[int]) -> None:
        """Like `aim`, but give these cells this schedule. It is kept if that is possible, and so
        are the present channels of `others`."""

    @abstractmethod
    def run(self, seconds: float, source: str) -> Work[bool]:
        """Offer a plan at the aim if one turns up within this much work, and say if one did."""

    @abstractmethod
    def plan(self) -> Ints:
        """Return the present assignment, which may have clashes."""

    @abstractmethod
    def trouble(self) -> Ints:
        """Measure for each cell how much it was in the way of the last run."""


class Squeezer(Repairer):
    """A repairer that can also improve on the best plan, step by step."""

    @abstractmethod
    def catch_up(self) -> int:
        """Switch to the board's plan if that is ahead. Return the level to beat."""

    def salvage(self) -> None:
        """Make what use it can of an assignment that a run has failed to repair."""


def brief_seconds(board: AnyBoard) -> float:
    """Return the work for one quick try on the whole board."""
    return SLICE + board.params.repair.seconds_per_slot * int(board.graph.first_slots[-1])


def repair_in_slices(
    advance: Callable[[int], bool], meter: Meter, slots: int, seconds: float, params: RepairParams
) -> Work[bool]:
    """Call `advance` with budgets until it succeeds. The caller then pays for the last slice, so
    that it can offer the plan first."""
    end = meter.total + min(seconds, params.worthwhile_seconds(slots))
    while meter.total < end:
        # The first slices are short, so that an easy run does not have to wait for one to end.
        length = min(params.first_slice + meter.total / 4, SLICE, end - meter.total)
        if advance(budget_for(length)):
            return True
        yield 2e-5 + meter.unpaid()
    return False
