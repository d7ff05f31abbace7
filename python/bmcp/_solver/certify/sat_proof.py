"""Derives an LRAT proof for a span that an incremental solver has refuted.

Such a solver's derivation rests on bounds that were added along the way. A fresh solve of the
smallest part that cannot be colored gives a proof about one plain formula.
"""

from collections import deque
from dataclasses import replace

import numpy as np

from ... import _core
from ..._problem.graph import Graph
from ..._sat import loading
from ..bounds.network_sat import NetworkQuestion
from ..bounds.refutation import SpanQuestion, hard_components
from ..state.evidence import Evidence
from ..state.listed_board import ListedBoard
from ..state.work import finish

_MAX_OPEN_QUESTIONS = 8


def with_proof(graph: Graph, evidence: Evidence, seed: int, stop: _core.Stop) -> Evidence:
    """Return the evidence with its proof, or unchanged if the proof does not fit in memory."""
    vertices = np.array(evidence.vertices)
    divided = graph.induced(vertices).divided_by(evidence.divisor)
    span = evidence.bound - 1
    waiting = hard_components(divided, np.arange(len(vertices)), span)
    questions: deque[SpanQuestion] = deque()
    while True:
        if len(questions) < _MAX_OPEN_QUESTIONS and (part := next(waiting, None)) is not None:
            if not loading.fits_in_memory(divided.induced(part), span, "window"):
                continue
            questions.appendleft(SpanQuestion(divided, part, span, seed, True, stop))
        if not questions:
            return evidence
        question = questions.popleft()
        answer = finish(question.advance(), stop)
        if answer is None:
            questions.append(question)
        elif answer is False:
            members = tuple(vertices[question.vertices].tolist())
            return replace(question.evidence(), vertices=members, divisor=evidence.divisor)


def prove_on_band(board: ListedBoard, stop: _core.Stop) -> None:
    """Prove the span that one of the paper's encodings has refuted under rules. The board's own
    stop has been raised by that answer, so this takes another."""
    level = board.band.width_to(board.incumbent.lower_bound - 1)
    question = NetworkQuestion(board, board.needy, level, board.means.seed, stop=stop)
    while finish(question.advance(), stop) is None:
        pass
    if question.is_unsatisfiable:
        question.offer_bound()
