"""The complete engine: SAT on the window encoding, one below the best span.

Every answer is progress: a better coloring, or the refutation that ends the run. So given time and
memory for the formula, `auto` always ends in a proof.
"""

import numpy as np

from ... import _core
from ..._problem.graph import Graph
from ..._sat import loading
from ..bounds.refutation import PieceQuestion, load_seconds
from ..state.pieces import Piece
from ..state.work import IDLE, Engine


def decide_by_sat(piece: Piece, seed: int, is_promising: bool) -> Engine:
    max_load_seconds = piece.means.seconds * piece.params.sat_load_share
    while piece.is_open:
        target = piece.next_target
        refit_order, component = _core.reduce(piece.problem, target)
        hard = np.flatnonzero(component >= 0)
        kernel = piece.graph.induced(hard)
        seconds = load_seconds(kernel, target)
        is_put_off = not is_promising and _is_large(piece, kernel, target)
        # Waiting this out first keeps the formula from being built while the span still falls.
        yield 0.01 + min(seconds, 10) * (piece.params.large_formula_delay if is_put_off else 0.5)
        if target != piece.next_target:
            continue
        if seconds > max_load_seconds or not loading.fits_in_memory(kernel, target, "window"):
            while target == piece.next_target:
                yield IDLE
            continue

        coloring = np.zeros_like(piece.coloring)
        if len(hard):
            question, answer = PieceQuestion(piece, hard, target, seed), None
            while answer is None and target == piece.next_target:
                answer = yield from question.advance()
            if answer is False:
                question.offer_bound()
            if not answer:
                continue
            coloring[piece.graph.slots(hard)] = question.plan()
        piece.offer_plan(_core.first_fit(piece.problem, coloring, refit_order, piece.stop), "sat")


def _is_large(piece: Piece, kernel: Graph, target: int) -> bool:
    return loading.estimate_bytes(kernel, target, "window") > piece.params.large_formula_bytes
