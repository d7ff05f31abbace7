"""The files of -o. They follow the plan as it improves, and a rerun loses no plan."""

import os
from collections.abc import Sequence
from contextlib import suppress

from .._base.atomic import FilePath, refuse_overwriting, require_writable, set_aside
from .._base.errors import InputError
from .._base.notices import muted, warn
from .._read.tables.chosen import choosing
from .._result.pictures.plot import plot_map, require_plottable
from .result import TradeResult, output_suffix, save_table
from .trade import Plan, Trade


class Outputs:
    def __init__(self, trade: Trade, paths: Sequence[FilePath], plot: FilePath | None) -> None:
        self._plot = plot
        if plot:
            require_plottable(plot)
        self._trade, self.paths = trade, list(dict.fromkeys(str(path) for path in paths))
        inputs = list(trade.reader.paths)
        for path in self.paths:
            output_suffix(path)
            refuse_overwriting(path, *inputs)
            require_writable(path)
        self._tables = [path for path in self.paths if output_suffix(path) != ".html"]
        self._earlier = {path: self._plan_in(path) for path in self._tables if os.path.exists(path)}
        # The search starts from this plan, so the new one is no worse.
        self.start = next(filter(self._may_be_start, self._earlier.values()), None)

    def _plan_in(self, path: str) -> Plan:
        """It is empty unless the file has a plan of just these cells."""
        with suppress(InputError), muted(), choosing({}):
            return self._trade.plan_in(path)
        return []

    def _may_be_start(self, plan: Plan) -> bool:
        trade = self._trade
        if trade.is_audit or not any(plan) or next(trade.violations(plan), None):
            return False
        return trade.max_moves is None or trade.moves(plan) <= trade.max_moves

    def _make_way(self, plan: Plan) -> None:
        for path, earlier in self._earlier.items():
            if earlier not in (self.start, plan) and os.path.getsize(path):
                set_aside(path)
        self._earlier.clear()

    def save_so_far(self, plan: Plan) -> None:
        """A full disk must not end the search."""
        try:
            self._make_way(plan)
            for path in self._tables:
                save_table(path, self._trade.table(plan))
        except InputError as error:
            warn(str(error))

    def save(self, result: TradeResult, plan: Plan | None) -> None:
        if plan is not None:
            self._make_way(plan)
        for path in self.paths:
            if plan is not None or (path not in self._tables and not os.path.exists(path)):
                result.save(path)
            else:
                fate = "is left as it was" if os.path.exists(path) else "is not written"
                warn(f"{path} {fate}, since there is no plan")
        if self._plot and (chart := result._pictures()[0]):
            plot_map(chart, result._shown, self._plot)
