"""Finds plans with fewer distinct channels: it closes a channel that few cells use, and repairs.

Where that fails, other channels take the place of some, since it matters which ones are open. It
only offers plans, so it cannot make a proof wrong.
"""

import random

import numpy as np

from ..._problem.graph import Bools, Ints
from ..state.listed_board import ListedBoard
from ..state.work import Engine
from .listed_repair import listed_repairer
from .repair import brief_seconds


def empty_channels(board: ListedBoard, seed: int) -> Engine:
    band, rng, repairer = board.band, random.Random(seed), listed_repairer(board, seed)
    best, plan, attempt = board.best, board.plan, 0
    while repairer and board.is_open:
        if board.best < best or plan is None:
            best, plan, attempt = board.best, board.plan, 0
        if plan is None:
            repairer.aim(best)
            yield from repairer.run(brief_seconds(board), "repair")
            continue
        used = band.channels_in(plan)
        # Every other attempt only trades channels, so that the next starts from another plan.
        is_trade = attempt % 2 == 1
        wanted = _without_one(board, plan, used, rng)
        if is_trade:
            wanted = _with_one(board, wanted, used, rng)
        elif attempt and rng.random() < board.params.network.trading_chance:
            wanted = _with_one(board, _without_one(board, plan, wanted, rng), used, rng)
        repairer.aim_within(best, used)
        repairer.assign(plan)
        repairer.aim_within(best, wanted)
        repairer.forget_trouble()
        patience = 1 if is_trade else 1 + _ruler(attempt // 2)
        is_repaired = yield from repairer.run(patience * brief_seconds(board), "repair")
        if is_repaired and band.channels_in(repairer.plan()).sum() <= used.sum():
            plan = repairer.plan()
        attempt += 1


def _ruler(number: int) -> int:
    """Return the highest power of 2 that divides a number: 1, 2, 1, 4, 1, 2, 1, 8 and so on. As a
    schedule of restarts, the ruler sequence gives each length the same work in all."""
    return number & -number


def _without_one(board: ListedBoard, plan: Ints, is_open: Bools, rng: random.Random) -> Bools:
    """Close a channel at random, and most likely one that few cells use."""
    users = np.bincount(plan[plan >= 0], minlength=board.band.width)
    candidates = np.flatnonzero(is_open & ~board.band.is_fixed_channel).tolist()
    remaining = is_open.copy()
    if candidates:
        remaining[min(candidates, key=lambda p: (users[p] + 1) * rng.random())] = False
    return remaining


def _with_one(board: ListedBoard, is_open: Bools, used: Bools, rng: random.Random) -> Bools:
    """Open an unused channel at random, and most likely one that many cells may use."""
    takers = board.band.usable.sum(axis=0)
    candidates = np.flatnonzero(~used & (takers > 0)).tolist()
    wider = is_open.copy()
    if candidates:
        wider[_with_twins(board, max(candidates, key=lambda p: takers[p] * rng.random()))] = True
    return wider


def _with_twins(board: ListedBoard, position: int) -> Ints:
    """Return the position, and those that duplex partners of its users would be on."""
    band = board.band
    distances = np.unique(band.duplex[:, 2])[:2]
    near = band.positions_of(band.channels[position] + np.concatenate(([0], distances, -distances)))
    return near[near >= 0]
