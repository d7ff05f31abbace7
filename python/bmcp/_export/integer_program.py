"""The integer program of Dias et al., as the paper states it, with rows for rules and objectives.

x_V_C says that the V-th vertex uses channel C, and z is the value. y_C says that some vertex uses
channel C, or for the span, that one or a higher one.
"""

import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from .._base.atomic import FilePath, atomic_file
from .._base.errors import InputError
from .._base.machine import memory_limit
from .._problem.graph import Graph, Ints, ranges
from .._problem.rules import Rules
from .._solver.state.request import Request

_BYTES_PER_ROW = 300
# Solvers take 0.99999 for 1. Times a higher channel than this, that would change the span.
_HIGHEST_COEFFICIENT = 10_000
_ABSENT = -1  # in place of the column of a channel that a vertex cannot use


class IntegerProgram:
    """`highs` holds the model. The x come first, by vertex and channel, and z is the last
    column."""

    def __init__(self, graph: Graph, rules: Rules | None, span: int, request: Request) -> None:
        import highspy

        self._graph, self._rules, self._request = graph, rules or Rules.none(len(graph)), request
        most = memory_limit() // _BYTES_PER_ROW // max(len(graph), 1)
        if not rules:
            _require_room(graph, span, span)
        lists = [palette.channels(span, min(most, 10**7)) for palette in self._rules.palettes]
        self._channels = np.unique(np.concatenate(lists))
        _require_room(graph, span if max(map(len, lists)) == 10**7 else len(self._channels), span)
        usable = np.array([palette.holds(self._channels) for palette in self._rules.palettes])[
            self._rules.palette_of
        ]
        self._x = np.where(usable, np.cumsum(usable).reshape(usable.shape) - 1, _ABSENT)
        self._first_y = int(usable.sum())
        is_high = self._channels.max(initial=0) > _HIGHEST_COEFFICIENT
        self._climbs = request.objective == "span" and is_high and graph.demands.any()
        has_y = request.objective == "channels" or self._climbs
        self._z = self._first_y + len(self._channels) * bool(has_y)
        self.highs = highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.addVars(self._z + 1, np.zeros(self._z + 1), np.append(np.ones(self._z), np.inf))
        highs.changeColsIntegrality(
            self._z, np.arange(self._z, dtype=np.int32), np.ones(self._z, np.uint8)
        )
        highs.changeColCost(self._z, 1)
        least = 0 if request.objective == "unserved" else graph.demands
        self._add_rows(self._x, 1, least, graph.demands)
        self._add_separations()
        self._add_rules()
        self._add_objective()
        if not highs.getNumRow():  # GLPK cannot read a program without rows
            self._add_rows(np.array([[self._z]]), 1, 0, np.inf)

    def names(self) -> list[str]:
        x = [
            f"x_{v + 1}_{self._channels[p]}"
            for v, p in zip(*np.nonzero(self._x != _ABSENT), strict=True)
        ]
        return [*x, *(f"y_{channel}" for channel in self._channels[: self._z - self._first_y]), "z"]

    def _add_rows(self, columns: Ints, factors: Any, lower: Any, upper: Any) -> None:
        """Empty rows are left out, since not every reader takes them."""
        size, present = len(columns), columns != _ABSENT
        lower, upper = (np.broadcast_to(bound, size).astype(np.float64) for bound in (lower, upper))
        counts = present.sum(axis=1)
        if ((counts == 0) & (lower > 0)).any():  # a demand that nothing can meet
            self.highs.addRow(-np.inf, -1, 1, np.array([self._z], np.int32), np.ones(1))
        values = np.broadcast_to(factors, columns.shape)[present].astype(np.float64)
        starts = (np.cumsum(counts) - counts)[counts > 0].astype(np.int32)
        self.highs.addRows(
            len(starts),
            lower[counts > 0],
            upper[counts > 0],
            len(values),
            starts,
            columns[present].astype(np.int32),
            values,
        )

    def _columns(self, vertices: Ints, channels: Ints) -> Ints:
        at = np.searchsorted(self._channels, channels)
        is_listed = np.append(self._channels, -1)[at] == channels
        return np.where(
            is_listed & (channels >= 0), np.pad(self._x, ((0, 0), (0, 1)))[vertices, at], _ABSENT
        )

    def _add_exclusions(self, first: Ints, second: Ints) -> None:
        pairs = np.column_stack((first.ravel(), second.ravel()))
        self._add_rows(pairs[(pairs != _ABSENT).all(axis=1)], 1, -np.inf, 1)

    def _add_separations(self) -> None:
        graph, channels, everyone = self._graph, self._channels, np.arange(len(self._graph))
        rows = np.concatenate((graph.edges, np.column_stack((everyone, everyone, graph.cosite))))
        for separation in np.unique(rows[:, 2]).tolist():
            begin = np.searchsorted(channels, channels - separation + 1)
            counts = np.searchsorted(channels, channels + separation) - begin
            p, q = np.repeat(np.arange(len(channels)), counts), ranges(begin, counts)
            u, v, _ = rows[rows[:, 2] == separation].T
            self._add_exclusions(self._x[u[u != v]][:, p], self._x[v[u != v]][:, q])
            self._add_exclusions(self._x[u[u == v]][:, p[p < q]], self._x[v[u == v]][:, q[p < q]])

    def _add_rules(self) -> None:
        rules, channels = self._rules, self._channels
        self._add_rows(self._columns(rules.fixed[:, 0], rules.fixed[:, 1])[:, None], 1, 1, 1)
        u, a, v, b = rules.conflicts.T
        self._add_exclusions(self._columns(u, a), self._columns(v, b))
        u, v, distance = (
            column[:, None]
            for column in np.concatenate((rules.duplex, rules.duplex[:, [1, 0, 2]])).T
        )
        above = np.where(distance > 0, self._columns(v, channels + distance), _ABSENT)
        rows = np.stack(
            (self._columns(u, channels), self._columns(v, channels - distance), above), axis=-1
        ).reshape(-1, 3)
        self._add_rows(rows[rows[:, 0] != _ABSENT], [1, -1, -1], -np.inf, 0)

    def _add_objective(self) -> None:
        objective, current = self._request.objective, self._request.current
        positions = np.nonzero(self._x != _ABSENT)[1]
        x = np.arange(self._first_y)
        if self._climbs:
            self._add_rows(np.column_stack((x, self._first_y + positions)), [1, -1], -np.inf, 0)
            above_first = np.arange(self._first_y + 1, self._z)
            self._add_rows(np.column_stack((above_first, above_first - 1)), [1, -1], -np.inf, 0)
            factors, lowest = np.append(-np.diff(self._channels), 1), self._channels[0]
            self._add_rows(np.append(above_first, self._z)[None, :], factors, lowest, lowest)
        elif objective == "span":
            factors = np.column_stack((self._channels[positions], np.full(len(x), -1)))
            self._add_rows(np.column_stack((x, np.full(len(x), self._z))), factors, -np.inf, 0)
        elif objective == "channels":
            self._add_rows(np.column_stack((x, self._first_y + positions)), [1, -1], -np.inf, 0)
            counted = np.arange(self._first_y, self._z + 1)
            self._add_rows(counted[None, :], np.where(counted == self._z, -1, 1), 0, 0)
        else:
            counted = self._columns(current[:, 0], current[:, 1]) if objective == "changes" else x
            total = len(current) if objective == "changes" else self._graph.demands.sum()
            self._add_rows(np.append(counted, self._z)[None, :], 1, total, total)


def _require_room(graph: Graph, width: int, span: int) -> None:
    reach = np.concatenate((2 * graph.edges[:, 2] - 1, graph.cosite)).clip(max=width)
    if (rows := width * (int(reach.sum()) + len(graph))) * _BYTES_PER_ROW > memory_limit():
        raise InputError(
            f"the integer program at span {span} is too large: about {rows / 1e6:,.0f} million rows"
        )


def write_integer_program(program: IntegerProgram, path: FilePath, suffix: str) -> None:
    for column, name in enumerate(program.names()):
        program.highs.passColName(column, name)
    with atomic_file(path) as file, tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "bmcp" + suffix)  # HiGHS takes the format from the suffix
        status = program.highs.writeModel(str(draft)).name
        text = draft.read_bytes() if draft.exists() else b""
        # HiGHS ignores errors in writing, so only the last word shows that the file is whole.
        if status == "kError" or not text.endswith(
            b"\nend\n" if suffix == ".lp" else b"\nENDATA\n"
        ):
            raise OSError("the model was cut short; the disk or the temporary folder may be full")
        file.write(_portable_lp(text) if suffix == ".lp" else _free_mps(text))


def _portable_lp(text: bytes) -> bytes:
    """CBC does not know the heading bin, and GLPK takes an empty section's heading for a column."""
    text = re.sub(rb"(?m)^(?:(?:bounds|bin|gen|semi)\n)(?=(?:bin|gen|semi|end)\n)", b"", text)
    return text.replace(b"\nbin\n", b"\nbinary\n").replace(b"\ngen\n", b"\ngeneral\n")


def _free_mps(text: bytes) -> bytes:
    """Names may be longer than 8 characters. CBC sees that only by the word FREE."""
    return re.sub(rb"\ANAME.*", b"NAME bmcp FREE", text)
