"""The kind `band` puts a price on each member's channels.

No plan of the members earns more than the best walk over their lists. The *excess* is the price of
all their demands, less what that walk earns, so a plan must leave demand of that price unserved.
For the span, any excess shows that there is no plan. For `unserved`, the excesses of several sets
add up, and one unserved channel pays off at most the scale.
"""

from collections import Counter
from typing import Any

from ...fields import Refusal, integer, sequence
from ..argument import Argument
from ..scope import Scope
from ..walks import Gains, Steps, all_channels

_MAX_SETS = 1_000_000
_MAX_SCALE = 2**40


def bound(argument: Argument) -> float:
    scale = integer(argument.fields.get("scale", 1), "the scale", 1, _MAX_SCALE)
    priced_sets = sequence(argument.fields.get("cores"), "the cores", 1, _MAX_SETS)
    if argument.objective.is_span:
        scope, _, excess = _priced(argument, priced_sets[0])
        if excess <= 0:
            raise Refusal("a walk earns the price of all the demands")
        return scope.span_if_refuted()
    total_prices: Counter[int] = Counter()
    total_excess = 0
    for fields in priced_sets:
        _, prices, excess = _priced(argument, fields)
        total_prices.update(prices)
        total_excess += max(excess, 0)
    if max(total_prices.values()) > scale:
        raise Refusal("the prices of a cell add up to more than the scale")
    return -(-total_excess // scale)


def _priced(argument: Argument, fields: Any) -> tuple[Scope, dict[int, int], int]:
    """Return the scope of one set of members, their prices and their excess."""
    if not isinstance(fields, dict):
        raise Refusal("each core must be an object")
    cells = argument.cells
    scope = Scope(argument, cells.members(fields.get("members")))
    steps = Steps(scope.lists(), scope.matrix(), all_channels(scope.lists()))
    best_walk = int(Gains(steps, [fields.get("prices")], argument.deadline).at_start[0])
    prices = dict(zip(scope.members, fields["prices"], strict=True))
    demanded = sum(price * cells.left(cell) for cell, price in prices.items())
    return scope, prices, demanded - best_walk
