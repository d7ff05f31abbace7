"""The public face of a loaded encoding."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from .. import _core
from .._base.errors import (
    ColoringError,
    InputError,
    import_extra,
    require_seconds,
    require_whole,
)
from .._base.limits import MAX_COLOR
from .._problem.graph import Ints
from .._problem.instance import Instance
from .._problem.plan import Colors, label_colors
from .._problem.verify import verify_array
from .background import interruptible
from .ruled import RuledEncoding


class Model:
    """A SAT solver that holds an encoded instance. Get one from `bmcp.encode`."""

    def __init__(self, instance: Instance, span: int, encoding: str) -> None:
        self._instance = instance
        self._span = span
        self._encoding = RuledEncoding(
            instance._graph, instance._rules, span, encoding, may_skip=bool(instance.unit)
        )
        self._forbidden: list[int] = []
        self._colors: Colors | None = None
        stop = _core.Stop(math.inf)
        self._solver = interruptible(lambda: self._encoding.load(stop), stop)

    @property
    def num_variables(self) -> int:
        return self._encoding.num_variables

    @property
    def num_clauses(self) -> int:
        """Those of the encoding, and those that `forbid_color` added."""
        return self._solver.num_clauses()

    @property
    def colors(self) -> Colors | None:
        """The coloring that the latest successful `solve` found; None before the first."""
        return self._colors

    def forbid_color(self, color: int) -> None:
        """From now on no vertex may use `color`. One above the span is forbidden already."""
        color = require_whole(color, "the color", 0 if self._instance._rules else 1, MAX_COLOR)
        if color <= self._span and color in self._encoding.grid:
            self._solver.forbid_color(self._encoding.grid.count_up_to(color))
            self._forbidden.append(color)

    def solve(self, time_limit: float | None = None) -> bool | None:
        """True if a coloring exists, False if none does, None if the time ran out."""
        stop = _core.Stop(require_seconds(time_limit))
        answer, coloring = interruptible(lambda: self._solver.solve(stop, -1), stop)
        if answer:
            self._colors = self._verified(self._encoding.grid.channel_of(coloring))
        return answer

    def to_pysat(self) -> Any:
        """The clauses, forbidden colors included, as a `pysat.formula.CNF`."""
        formula = import_extra("pysat.formula", "sat").CNF()

        def receive(literals: Any) -> None:
            flat, start = literals.tolist(), 0
            for end in np.flatnonzero(literals == 0).tolist():
                formula.clauses.append(flat[start:end])
                start = end + 1

        self._encoding.emit(receive)
        for color in self._forbidden:
            self._encoding.emit_use(color, 0, receive)
        formula.nv = self.num_variables
        return formula

    def decode(self, literals: Iterable[int]) -> Colors:
        """The verified coloring in a model from any solver, given as DIMACS literals.

        Variables that are not listed count as false; those beyond the encoding are ignored.
        """
        try:
            true = [literal for literal in literals if 0 < literal <= self.num_variables]
            values = np.zeros(self.num_variables + 1, dtype=np.bool_)
            values[true] = True
        except (TypeError, IndexError):
            raise InputError("a model must be a sequence of integer literals") from None
        return self._verified(self._encoding.decode(values))

    def _verified(self, coloring: Ints) -> Colors:
        verify_array(self._instance, coloring)
        if np.isin(coloring, self._forbidden).any():
            raise ColoringError("the coloring uses a forbidden color")
        return label_colors(self._instance, coloring)
