"""What the engines for costs have reached, apart from the bounds. The shares of the work and the
starts of crossing follow it, and no proof rests on it."""

import threading

from ..._problem.graph import Ints
from .evidence import INFINITE


class CostNotes:
    """Each note has one writer, and any engine may read it."""

    def __init__(self) -> None:
        self.best_annealed = INFINITE  # the least cost at which a round of annealing has ended
        self.barren_rounds = 0  # the latest rounds in a row that have found no better plan
        self.dearest_plan: Ints | None = None  # the best plan of the dearest dense part alone
        self.whole_excess: int | None = None  # what is proven of the whole, if its tables fit
        self.is_lifted = False  # whether the best plan comes whole from a search on residues
        self._dearest_excess = 0
        self._lock = threading.Lock()

    def end_round(self, cost: int, has_gained: bool) -> None:
        with self._lock:
            self.barren_rounds = 0 if has_gained else self.barren_rounds + 1
            self.best_annealed = min(self.best_annealed, cost)

    def solve_part(self, plan: Ints, excess: int) -> None:
        with self._lock:
            if excess > self._dearest_excess:
                self.dearest_plan, self._dearest_excess = plan, excess

    def bound_whole(self, excess: int) -> None:
        with self._lock:
            self.whole_excess = max(self.whole_excess or 0, excess)
