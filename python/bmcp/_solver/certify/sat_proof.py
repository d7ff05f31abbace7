"""Derives an LRAT proof for a span that an incremental solver has refuted.

Such a solver's derivation rests on bounds that were added along the way. A fresh solve of the
smallest part that cannot be colored gives a proof about one plain formula.
"""

import copy
from collections import deque
from dataclasses import replace

import numpy as np

from ... import _core
from ..._problem.graph import Graph
from ..._sat import loading
from ..bounds.network_sat import NetworkQuestion
from ..bounds.refutation import Question, hard_components
from ..state.board import Board
from ..state.evidence import Evidence
from ..state.request import Means
from ..state.work import finish

_MAX_OPEN_QUESTIONS = 8


def with_proof(graph: Graph, evidence: Evidence, seed: int, stop: _core.Stop) -> Evidence:
    """The evidence with its proof, or unchanged if that does not fit in memory."""
    vertices = np.array(evidence.vertices)
    divided = graph.induced(vertices).divided_by(evidence.divisor)
    span = evidence.bound - 1
    waiting = hard_components(divided, np.arange(len(vertices)), span)
    questions: deque[Question] = deque()
    while True:
        if len(questions) < _MAX_OPEN_QUESTIONS and (part := next(waiting, None)) is not None:
            if not loading.fits_in_memory(divided.induced(part), span, "window"):
                continue
            questions.appendleft(Question(divided, part, span, seed, True, stop))
        if not questions:
            return evidence
        question = questions.popleft()
        answer, _ = finish(question.advance())
        if answer is None:
            questions.append(question)
        elif answer is False:
            members = tuple(vertices[question.vertices].tolist())
            return replace(question.evidence(stop), vertices=members, divisor=evidence.divisor)


def prove_on_band(board: Board, means: Means) -> None:
    """For a span that one of the paper's encodings has refuted under rules."""
    bound = board.incumbent.lower_bound
    board = copy.copy(board)  # the search's own stop has been raised by the answer
    board.means, board.stop = means, means.stop
    question = NetworkQuestion(board, board.band.needy, board.band.width_to(bound - 1), means.seed)
    while finish(question.advance()) is None:
        pass
    if question.is_unsatisfiable:
        board.incumbent.offer_bound(question.evidence())
