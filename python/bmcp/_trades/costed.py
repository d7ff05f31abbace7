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
from .._problem.sites import Sites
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
        costs, scale = self.instance._costs or Costs.none(0), move_scale(self.today)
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


def room_for_costs(total: float, cells: int) -> int:
    """Return how many decimal places costs may have, beside those of `with_cheap_moves`."""
    places = MAX_COST_PLACES
    while total * 10**places > MAX_TOTAL_COST / 2:
        places -= 1
    if places < len(str(cells)):
        raise InputError("the costs are too large to be added up exactly; scale them down")
    return places - len(str(cells))


def move_scale(today: Plan) -> int:
    """Return how many moves cost as much as the last decimal place of the other costs."""
    return int(10 ** len(str(len(today)))) if any(today) else 1


def with_cheap_moves(costs: Costs, today: Plan) -> Costs:
    """Let all moves together cost less than the last decimal place of any other cost."""
    if not any(today):
        return costs
    scale = move_scale(today)
    soft, of_channels, differences = (
        np.column_stack((rows[:, :-1], rows[:, -1] * scale))
        for rows in (costs.soft, costs.of_channels, costs.differences)
    )
    places = costs.places + len(str(len(today)))
    return Costs(places, soft, of_channels, np.ones(len(today), np.int64), differences)


def paid_rows(rows: Ints) -> Ints:
    """Sort rows whose last column is a cost, and leave out those that are free."""
    rows = rows[rows[:, -1] > 0]
    return rows[np.lexsort(rows.T[::-1])]


def complete(sites: Sites | None) -> Sites | None:
    """An instance has coordinates for all cells or for none."""
    return None if sites is None or np.isnan(sites.points).any() else sites
