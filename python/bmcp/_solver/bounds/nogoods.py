"""Turns nogoods into clauses of a formula on lists, and keeps them for its certificate.

A clause says that one of the nogood's placements is not made. A fixed placement is always made, so
it is left out. A nogood with a placement that the formula cannot make needs no clause.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import islice

import numpy as np

from ... import _core
from ..._problem.graph import Ints, Vertices
from ..._problem.placed import Placed, Placement
from ..._problem.plan import UNSERVED
from ..rules import Nogood
from ..state.band import Band

_MOST_AT_ONCE = 5_000  # a first model may have millions, and a few lead away from it


class Nogoods:
    def __init__(self, band: Band, members: Ints, formula: _core.NetworkFormula) -> None:
        self._band, self._members, self._formula = band, members, formula
        self._added: dict[Nogood, None] = {}
        self.cells: set[int] = set()

    def __len__(self) -> int:
        return len(self._added)

    @cached_property
    def _variables(self) -> dict[Placement, int]:
        """A fixed placement has the variable 0."""
        band = self._band
        variables = dict.fromkeys(map(band.fixed.at, range(len(band.rules.fixed))), 0)
        for v, (first, positions) in zip(
            self._members.tolist(), self._formula.legend(), strict=True
        ):
            channels = band.channels[positions].tolist()
            variables.update(((v, channel), x) for x, channel in enumerate(channels, first))
        return variables

    def in_model(self, plan_of_members: Callable[[], Ints]) -> Iterator[Nogood]:
        band = self._band
        if band.has_basic_kinds_only:
            return
        plan = plan_of_members()
        owners = np.repeat(self._members, band.graph.demands[self._members])
        is_served = plan != UNSERVED
        served = np.column_stack((owners[is_served], band.channels[plan[is_served]]))
        rows = np.concatenate((served, band.rules.fixed))
        owners, channels = rows[np.lexsort(rows.T[::-1])].T
        yield from islice(band.nogoods(Placed(owners, channels, band.fixed.labels)), _MOST_AT_ONCE)

    def add(self, nogoods: Iterable[Nogood]) -> list[int]:
        """Return the clauses of those that are new, each followed by 0."""
        clauses = []
        for nogood in (tuple(sorted(set(own))) for own in nogoods):
            variables = [self._variables.get(placement) for placement in nogood]
            if None not in variables and nogood not in self._added:
                self._added[nogood] = None
                self.cells.update(v for v, _ in nogood)
                clauses += [*(-x for x in variables if x), 0]
        return clauses

    def written(self, vertices: Vertices) -> list[list[int]]:
        place = {v: at for at, v in enumerate(vertices)}
        return [[n for v, channel in nogood for n in (place[v], channel)] for nogood in self._added]
