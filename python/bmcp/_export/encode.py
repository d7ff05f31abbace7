"""One encoding at one span, for those who drive the SAT solver themselves."""

from typing import Any

from .._base.errors import require_choice, require_whole
from .._base.limits import ENCODINGS, MAX_COLOR
from .._problem.objectives import SPAN
from .._read.reader import as_instance
from .._sat.model import Model
from .._solver.arguments import posed


def encode(instance: Any, span: int, encoding: str = "obe") -> Model:
    """Load "can `instance` be colored within `span`?" into CaDiCaL.

    `encoding` is obe, sbe, fe or window. One too large for memory raises InputError.
    """
    return Model(
        posed(as_instance(instance), SPAN.name, None, None)[0],
        require_whole(span, "the span", 0, MAX_COLOR),
        require_choice(encoding, "encoding", ENCODINGS),
    )
