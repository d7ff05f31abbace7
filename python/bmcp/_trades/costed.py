"""What the trades share whose plans have a cost."""

from typing import Any

import numpy as np

from .._base.errors import InputError, require_whole
from .._base.limits import MAX_CHANNELS, MAX_COST_PLACES, MAX_TOTAL_COST
from .._base.notices import warn
from .._problem.channels import ChannelSet
from .._problem.costs import Amount, Costs
from .._problem.graph import Ints
from .._problem.objectives.loads import Loads
from .._problem.plan import rows_of_plan
from .._problem.rules_builder import RulesBuilder
from .._result.outcome import Outcome
from .trade import Plan, Trade, counted


class CostedTrade(Trade):
    def limit_moves(self, max_moves: Any) -> None:
        """Call this once the instance and the question are set."""
        if max_moves is None or self.is_audit:
            return
        if not any(self.today):
            raise InputError(f"--max-moves needs the {self.nouns.channels} that are on air today")
        self.max_moves = require_whole(max_moves, "--max-moves", 0, MAX_CHANNELS)
        self.question += f" Make at most {counted(self.max_moves, 'move')}."

    def loads(self, plan: Plan) -> Loads:
        return Loads(self.instance._graph, self.instance._costs, rows_of_plan(plan))

    def bound_without_moves(self, result: Outcome) -> Amount:
        """Take the share of `with_cheap_moves` out of a bound."""
        costs = self.instance._costs or Costs.none(0)
        scale = 10 ** _places_for_moves(len(self.today)) if any(self.today) else 1
        return costs.amount(int(result.lower_bound * 10**costs.places) // scale * scale)

    def with_moves(self, figures: dict[str, object], plan: Plan, name: str) -> dict[str, object]:
        is_new = plan is not self.today and any(self.today)
        return {**figures, name: self.moves(plan)} if is_new else figures

    def restrict(
        self, rules: RulesBuilder, v: int, allowed: ChannelSet, locked: list[int], name: str
    ) -> None:
        """A locked cell keeps its channels, even those that are not allowed."""
        if locked and not self.is_audit:
            own = ChannelSet.of_runs((channel, channel, 1) for channel in locked)
            rules.fix(v, own)
            if not all(channel in allowed for channel in locked):
                what = f"a {self.nouns.channel} that is not allowed"
                warn(f"{name} is on {what}; it stays there, since it is locked")
                allowed |= own
        rules.allow([v], allowed)


def _places_for_moves(cells: int) -> int:
    """Moves only break ties, so they get decimal places below all other costs. With 150 cells and
    whole costs a move costs 0.001, and so 150 moves still cost less than 1."""
    return len(str(cells))


def room_for_costs(total: float, cells: int) -> int:
    """Return how many decimal places the other costs may have, if they add up to this total."""
    places = MAX_COST_PLACES
    while total * 10**places > MAX_TOTAL_COST / 2:
        places -= 1
    if places < _places_for_moves(cells):
        raise InputError("the costs are too large to be added up exactly; scale them down")
    return places - _places_for_moves(cells)


def with_cheap_moves(costs: Costs, today: Plan) -> Costs:
    if not any(today):
        return costs
    more = _places_for_moves(len(today))
    soft, of_channels, differences = (
        np.column_stack((rows[:, :-1], rows[:, -1] * 10**more))
        for rows in (costs.soft, costs.of_channels, costs.differences)
    )
    return Costs(costs.places + more, soft, of_channels, np.ones(len(today), np.int64), differences)


def paid_rows(rows: Ints) -> Ints:
    """Sort rows whose last column is a cost, and leave out those that are free."""
    rows = rows[rows[:, -1] > 0]
    return rows[np.lexsort(rows.T[::-1])]
