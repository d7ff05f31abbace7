"""Gives each cell a channel with a chosen residue. It only offers plans, so it cannot make a proof
wrong.

As many cells as possible keep their channel. A cell that moves avoids the channels that its
neighbours have today, where it can, so that the moves can be made in any order.
"""

import numpy as np

from ... import _core
from ..._problem.graph import Bools, Ints
from ..._problem.plan import UNSERVED
from ..objectives import Interference


class Lifter:
    def __init__(self, board: Interference, modulus: int) -> None:
        self._board, self._residues = board, board.band.channels % modulus
        band, (u, v, _) = board.band, board.graph.edges.T
        today = np.full(len(board.graph), band.width)  # the spare last column stands for none
        cells, channels = board.request.current.T
        today[cells] = band.positions_of(channels)
        is_held = np.zeros((len(board.graph), band.width + 1), dtype=np.bool_)
        is_held[u, today[v]] = is_held[v, today[u]] = True
        self._is_held_nearby = is_held[:, :-1]
        # Of the cells that are in each other's way today, those with the fewest rivals stay.
        rivals = np.bincount(np.append(u, v), np.tile(today[u] == today[v], 2), len(today))
        self._order_of_staying = np.argsort(rivals, kind="stable")
        self._order_of_moving = np.argsort(-board.graph.loads(), kind="stable")

    def lifted(self, residues: Ints, start: Ints | None = None) -> Ints:
        """Take a residue for each slot. Return a plan, in which some may have found no channel."""
        band = self._board.band
        wanted = np.full(len(self._board.graph), UNSERVED)
        wanted[band.owners] = residues
        usable = band.usable & (self._residues == wanted[:, None])
        plan = band.empty_plan() if start is None else start
        plan = self._fit(plan, usable & band.is_current, self._order_of_staying)
        plan = self._fit(plan, usable & ~self._is_held_nearby, self._order_of_moving)
        return self._fit(plan, usable, self._order_of_moving)

    def off_neighbours(self, plan: Ints) -> Ints:
        """Lift anew the cells that have moved to a channel which a neighbour has today."""
        band = self._board.band
        is_in_way = self._is_held_nearby[band.owners, plan] & ~band.is_current[band.owners, plan]
        return self.lifted(self._residues[plan], np.where(is_in_way, UNSERVED, plan))

    def _fit(self, plan: Ints, usable: Bools, order: Ints) -> Ints:
        """The residues keep every rule about moduli, so only the separations are left."""
        board, band, is_placed = self._board, self._board.band, plan != UNSERVED
        if is_placed.all():
            return plan
        flags = usable.astype(np.uint8)
        flags[band.owners[is_placed], plan[is_placed]] = 1
        none = np.zeros((0, 0), dtype=np.int64)
        network = _core.Network(
            board.problem, band.channels, flags, none, none, band.is_required, none
        )
        is_open, stop = band.first_positions(band.width), board.means.last_call
        return _core.fit(network, plan, order, is_open, _core.Fit.LOWEST, stop)
