"""Checks the kind `search`, by repeating the steps of a branch and bound.

A split divides the live options of one choice into two branches, and both must be closed. A branch
is closed where the bound of cpp/check/shifts.hpp reaches the claim. Options also go when every plan
with them reaches the top, which is never below the claim, or when another option is never dearer.
So if some plan cost less than the claim, some branch could not be closed. The steps claim nothing
themselves. They run in C++, since a proof may take millions of sweeps.
"""

import numpy as np

from ... import _replay
from ..fields import LimitPassed, Refusal, integer, limited
from .choices import Choices
from .part import Part

_MAX_STEPS = 50_000_000


def require_excess(part: Part, excess: int) -> None:
    choices = Choices(part)
    if (claim := excess - choices.offset) <= 0:
        return
    top = integer(part.fields.get("top"), "its top", claim, 2**61)
    scale = integer(part.fields.get("scale"), "its scale", 1, 2**61 // top)
    cap = (top - 1) * scale + 1
    # A shifted entry stays within a few caps, and a sum has one for each table at most.
    if 8 * cap * (len(choices.choices) + len(choices.ties) + 1) > 2**62:
        raise Refusal("its top and its scale are too large for exact sums")
    steps = limited(part.fields.get("steps"), "its steps", 1, _MAX_STEPS)
    if set(map(type, steps)) != {int} or max(map(abs, steps)) >= 2**62:
        raise Refusal("its steps must be integers below 2^62")
    costs = [choice.costs for choice in choices.choices]
    ties = [(i, j, choices.ties[i, j]) for i, j in sorted(choices.ties)]
    try:
        _replay.replay(costs, ties, claim, top, scale, np.array(steps), choices.deadline.check)
    except ValueError as error:
        raise Refusal(error) from None
    except OverflowError as error:
        raise LimitPassed(error) from None
