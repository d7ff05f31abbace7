"""SAT on a growing subset of a piece, at its lower bound. sat_growth.py says why that is sound."""

from functools import partial

import numpy as np

from ..._problem.graph import Ints
from ..._sat import loading
from ..bounds.refutation import PieceQuestion, load_seconds
from ..plans.plain_repair import exact_repairer
from ..state.pieces import Piece
from ..state.work import Engine, Work
from .sat_growth import GrowingSubset, Question, at_goal, decide_on_growing_subset


def climb(piece: Piece, seed: int) -> Engine:
    """Raise the bound from below. Where the gap is wide, SAT just below the best span is hopeless,
    but a few cells around the bottleneck often refute the goal."""
    if repairer := exact_repairer(piece, seed):
        bottleneck = np.array(piece.bottleneck, dtype=np.int64)
        subset = GrowingSubset(piece, repairer, piece.params.climbing, bottleneck)
        ask = partial(_ask_piece, piece, seed)
        yield from decide_on_growing_subset(subset, ask, at_goal, keeps_cells=True)


def _ask_piece(piece: Piece, seed: int, cells: Ints, span: int) -> Work[Question | None]:
    subgraph = piece.graph.induced(cells)
    if not loading.fits_in_memory(subgraph, span, "window"):
        return None
    yield load_seconds(subgraph, span)
    return PieceQuestion(piece, cells, span, seed)
