"""The fewest changes, by SAT on the neighbourhood of what is wrong with the current plan.

A cell starts loose: the formula only asks which of its current channels it keeps, and first fit
finds it others. Where first fit fails, the cell joins in full, and its neighbours loosely. So the
formula stays small in a large network, and each round is a relaxation of the whole.
"""

import numpy as np

from ... import _core
from ..._problem.graph import Ints
from ..._problem.plan import UNSERVED
from ..bounds.network_sat import NetworkQuestion, fits_in_memory
from ..state.listed_board import ListedBoard
from ..state.work import Engine
from .sat_engines import minimise


def replan_on_growing_subsets(board: ListedBoard, seed: int) -> Engine:
    band = board.band
    kept = board.fit(band.empty_plan(), _core.Fit.CURRENT)
    wanted = np.maximum(band.graph.demands, band.is_current.sum(axis=1))
    troubled, full = np.flatnonzero(_num_kept(board, kept) < wanted), board.needy[:0]
    has_current = np.flatnonzero(band.is_current.any(axis=1))
    while board.is_open and fits_in_memory(board, full, 0):
        near = np.intersect1d(band.around([*troubled, *full]), board.needy)
        question = NetworkQuestion(board, full, 0, seed, np.intersect1d(near, has_current))
        if not (yield from minimise(board, question)):
            return
        plan = kept.copy()
        plan[band.graph.slots(troubled)] = UNSERVED
        plan[band.graph.slots(question.vertices)] = question.plan()
        decided = _num_kept(board, plan)
        _unplace_broken_groups(board, plan)
        plan = board.fit(board.fit(plan, _core.Fit.CURRENT))
        board.offer_plan(plan, "sat")
        yield 1e-3 + 1e-6 * len(plan)
        failed = np.append(
            band.owners[plan == UNSERVED], np.flatnonzero(_num_kept(board, plan) < decided)
        )
        if np.isin(failed, full).all():
            return
        full = np.intersect1d(band.with_partners([*full, *failed]), board.needy)


def _num_kept(board: ListedBoard, plan: Ints) -> Ints:
    """Count for each vertex how many of its slots are on current channels."""
    band = board.band
    owners, positions = band.owners[plan != UNSERVED], plan[plan != UNSERVED]
    return np.bincount(owners[band.is_current[owners, positions]], minlength=len(band.graph))


def _unplace_broken_groups(board: ListedBoard, plan: Ints) -> None:
    """Take out the duplex groups that the plan breaks. Loose cells know nothing of duplex rules, so
    that can happen."""
    band = board.band
    ends = plan[band.graph.first_slots[band.duplex[:, :2]]]
    distances = np.abs(np.diff(np.append(band.channels, 0)[ends], axis=1)).ravel()
    is_broken = (ends == UNSERVED).any(axis=1) | (distances != band.duplex[:, 2])
    plan[band.graph.slots(band.with_partners(band.duplex[is_broken, 0].tolist()))] = UNSERVED
