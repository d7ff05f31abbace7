"""One encoding at one span, for those who drive the SAT solver themselves."""

from typing import Any

from ..._base.errors import require_choice, require_whole
from ..._base.limits import ENCODINGS, MAX_COLOR
from ..._export.rules import in_basic_kinds
from ..._problem.objectives import SPAN
from ..._read.reader import as_instance
from ..._sat.model import Model
from ..arguments import posed


def encode(instance: Any, span: int, encoding: str = "obe") -> Model:
    """Load "can `instance` be colored within `span`?" into CaDiCaL.

    `encoding` is obe, sbe, fe or window. One too large for memory raises InputError.
    """
    span = require_whole(span, "the span", 0, MAX_COLOR)
    posed_instance, _ = posed(as_instance(instance), SPAN.name, span, None)
    basic = in_basic_kinds(posed_instance, span)
    return Model(basic, span, require_choice(encoding, "encoding", ENCODINGS))
