"""Plans with fewer distinct channels: close a channel that few cells use, and repair. Where that
fails, other channels take the place of some, since it matters which ones are open."""

import random

import numpy as np

from ..._problem.graph import Bools, Ints
from ..state.board import Board
from ..state.work import SLICE, Engine
from .mender import new_mender


def empty_channels(board: Board, seed: int) -> Engine:
    band, rng, mender = board.band, random.Random(seed), new_mender(board, seed)
    seconds, failures = SLICE + 4e-6 * len(band.owners), 0
    best, plan = board.best, board.plan
    while mender and board.is_open:
        if board.best < best or plan is None:
            best, plan, failures = board.best, board.plan, 0
        if plan is None:
            mender.aim(best)
            yield from mender.run(seconds, "repair")
            continue
        used = band.channels_in(plan)
        # Every other attempt only trades channels, so that the next starts from another plan.
        is_trade = failures % 2 == 1
        wanted = _without_one(board, plan, used, rng)
        if is_trade or (failures and rng.random() < 0.5):
            wanted = _with_one(
                board, wanted if is_trade else _without_one(board, plan, wanted, rng), used, rng
            )
        mender.aim(best, used)
        mender.assign_all(plan)
        mender.aim(best, wanted)
        mender.unprotect()
        patience = (
            1 if is_trade else 1 + (failures // 2 & -(failures // 2))
        )  # 2, 3, 2, 5, 2, 3, 2, 9
        if (yield from mender.run(seconds * patience, "repair")) and band.channels_in(
            mender.plan()
        ).sum() <= used.sum():
            plan = mender.plan()
        failures += 1


def _mirrors(board: Board, position: int) -> Ints:
    """The position, and those that duplex partners of its users would be on."""
    band = board.band
    distances = np.unique(band.duplex[:, 2])[:2]
    near = band.positions_of(band.channels[position] + np.concatenate(([0], distances, -distances)))
    return near[near >= 0]


def _without_one(board: Board, plan: Ints, open_positions: Bools, rng: random.Random) -> Bools:
    users = np.bincount(plan[plan >= 0], minlength=board.band.width)
    candidates = np.flatnonzero(open_positions & ~board.band.is_fixed_channel).tolist()
    remaining = open_positions.copy()
    if candidates:
        remaining[min(candidates, key=lambda p: (users[p] + 1) * rng.random())] = False
    return remaining


def _with_one(board: Board, open_positions: Bools, used: Bools, rng: random.Random) -> Bools:
    """Favours a channel that many cells may use."""
    takers = board.band.usable.sum(axis=0)
    candidates = np.flatnonzero(~used & (takers > 0)).tolist()
    wider = open_positions.copy()
    if candidates:
        wider[_mirrors(board, max(candidates, key=lambda p: takers[p] * rng.random()))] = True
    return wider
