"""One of the paper's encodings, with clauses for an instance's rules after its own.

The encoding's colors are the numbers of the channels on a grid. Each rule is a clause
over literals that are true exactly if a vertex uses a channel.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from .. import _core
from .._base.limits import MAX_COLOR
from .._problem.graph import Graph, Ints
from .._problem.grid import Grid
from .._problem.rules import BASIC_KINDS, Rules
from . import loading

MEANINGS = {"fe": "uses", "sbe": "equals", "obe": "at_least", "window": "at_least"}

Receiver = Callable[[Any], object]  # of arrays of clauses, each followed by 0


class RuledEncoding:
    def __init__(
        self, graph: Graph, rules: Rules | None, span: int, name: str, may_skip: bool = False
    ) -> None:
        """With `may_skip`, channels off the raster of the lists get no variables."""
        if rules:
            rules.require_only(BASIC_KINDS, f"the encoding {name}")
        palettes = rules.palettes if rules else ()
        lowest = [
            int(channel) for palette in palettes for channel in palette.channels(MAX_COLOR, 1)
        ]
        step = Grid.holding(rules).step if rules and may_skip else 1
        self.grid = Grid(min(min(lowest, default=1), span + 1), step)
        self.span, self._is_ladder = span, MEANINGS[name] == "at_least"
        on_grid = graph.divided_by(step) if step > 1 else graph
        self._native = loading.checked_encoding(on_grid, self.grid.count_up_to(span), name)
        self.num_variables = self._native.num_variables
        self._clauses: list[int] = []
        self._uses = cache(self._define_use)
        if rules:
            self._blocks: list[list[tuple[int, int, int]]] = [[] for _ in range(len(graph))]
            for v, _, low, high, first_variable in self.blocks():
                self._blocks[v].append((low, high, first_variable))
            self._add_rules(rules, graph)

    def blocks(self) -> list[tuple[int, int, int, int, int]]:
        """(vertex, index, lowest channel, highest channel, first variable)"""
        return [
            (v, i, self.grid.channel_of(low), self.grid.channel_of(high), first)
            for v, i, low, high, first in self._native.blocks()
        ]

    def count_clauses(self, stop: _core.Stop) -> int:
        return self._native.count_clauses(stop) + self._clauses.count(0)

    def emit(self, receive: Receiver) -> None:
        self._native.emit(receive)
        receive(np.array(self._clauses, dtype=np.int32))

    def emit_use(self, channel: int, literal_or_zero: int, receive: Receiver) -> None:
        """Clauses that make the literal true if any vertex uses the channel; 0 forbids that."""
        if channel in self.grid and channel <= self.span:
            self._native.emit_use(self.grid.count_up_to(channel), literal_or_zero, receive)

    def load(self, stop: _core.Stop, seed: int = 0) -> _core.LoadedEncoding:
        """Return a solver whose colors are numbers on `grid`."""
        solver = loading.load(self._native, stop, seed)
        solver.extend(self.num_variables, np.array(self._clauses, dtype=np.int32), stop)
        return solver

    def decode(self, values: Any) -> Ints:
        return self.grid.channel_of(self._native.decode(values))

    def _add(self, *literals: int) -> None:
        self._clauses += [*literals, 0]

    def _new_variable(self) -> int:
        self.num_variables += 1
        return self.num_variables

    def _ways(self, v: int, channel: int) -> list[tuple[int, ...]]:
        """For each block that holds the channel, the literals that together say that it is used."""
        return [
            (variable, -(variable + 1)) if self._is_ladder and channel < high else (variable,)
            for low, high, first in self._blocks[v]
            if low <= channel <= high and channel in self.grid
            for variable in [first + (channel - low) // self.grid.step]
        ]

    def _define_use(self, v: int, channel: int) -> tuple[int, ...]:
        """Literals of which one is true exactly if v uses the channel."""
        literals = []
        for way in self._ways(v, channel):
            literals.append(way[0] if len(way) == 1 else self._new_variable())
            if len(way) > 1:
                self._add(-way[0], -way[1], literals[-1])
                self._add(-literals[-1], way[0])
                self._add(-literals[-1], way[1])
        return tuple(literals)

    def _add_rules(self, rules: Rules, graph: Graph) -> None:
        has_room = any(self._blocks)
        channels = np.arange(self.grid.first, self.span + 1 if has_room else 0, self.grid.step)
        closed = [channels[~palette.holds(channels)].tolist() for palette in rules.palettes]
        for v in np.flatnonzero(graph.demands).tolist():
            for channel in closed[rules.palette_of[v]]:
                for way in self._ways(v, channel):
                    self._add(*(-literal for literal in way))
        for v, channel in rules.fixed.tolist():
            self._add(*self._uses(v, channel))
        for u, v, distance in rules.duplex.tolist():
            for channel in channels[rules.palette(u).holds(channels)].tolist():
                partner = {*self._uses(v, channel - distance), *self._uses(v, channel + distance)}
                for literal in self._uses(u, channel):
                    self._add(-literal, *sorted(partner))
        for u, a, v, b in rules.conflicts.tolist():
            for one in self._uses(u, a):
                for other in self._uses(v, b):
                    self._add(-one, -other)
