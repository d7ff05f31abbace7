"""The integer program of Dias et al., as the paper states it, with rows for rules and objectives.

x_V_C says that the V-th vertex uses channel C, and z is the value. An objective may add a y_C for
each channel, which is 1 if some vertex uses it.
"""

import re
import tempfile
from decimal import Decimal
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from .._base.atomic import FilePath, atomic_file
from .._base.errors import InputError
from .._base.machine import memory_limit
from .._problem.graph import Graph, Ints, ranges
from .._problem.objectives.objective import Objective, Terms
from .._problem.rules import BASIC_KINDS, Rules
from .cnf import write_map
from .cost_terms import ABSENT

_BYTES_PER_ROW = 300


class Question(Terms, Protocol):
    @property
    def objective(self) -> Objective: ...


class IntegerProgram:
    """`highs` holds the model, to which the objective still has to add its rows. The x come first,
    by vertex and channel, and then z."""

    def __init__(self, graph: Graph, rules: Rules | None, span: int, request: Question) -> None:
        import highspy

        self.graph, self._rules, self.request = graph, rules or Rules.none(len(graph)), request
        self._rules.require_only(BASIC_KINDS, "an integer program")
        most = memory_limit() // _BYTES_PER_ROW // max(len(graph), 1)
        if not rules:
            _require_room(graph, span, span)
        lists = [palette.channels(span, min(most, 10**7)) for palette in self._rules.palettes]
        self.channels = np.unique(np.concatenate(lists))
        _require_room(graph, span if max(map(len, lists)) == 10**7 else len(self.channels), span)
        usable = np.array([palette.holds(self.channels) for palette in self._rules.palettes])[
            self._rules.palette_of
        ]
        self.x = np.where(usable, np.cumsum(usable).reshape(usable.shape) - 1, ABSENT)
        self.z = int(usable.sum())
        self.placements = np.arange(self.z)  # the columns of the x
        self.position_of: Ints = np.nonzero(usable)[1]  # in `channels`, for each of those
        self._further_names: list[str] = []
        self.scale: Decimal | None = None  # if it is set, z is the value times this
        self.highs = highspy.Highs()
        _require_ok(self.highs.setOptionValue("output_flag", False))
        self._add_binaries(self.z)
        _require_ok(self.highs.addVar(0, np.inf))
        _require_ok(self.highs.changeColCost(self.z, 1))
        least = 0 if request.objective.is_partial else graph.demands
        self.add_rows(self.x, 1, least, graph.demands)
        self._add_separations()
        self._add_rules()

    def names(self) -> list[str]:
        places = zip(*np.nonzero(self.x != ABSENT), strict=True)
        x = [f"x_{v + 1}_{self.channels[p]}" for v, p in places]
        return [*x, "z", *self._further_names]

    def add_pair_variables(self, count: int) -> Ints:
        """Add continuous variables from 0, and return their columns."""
        columns: Ints = self.highs.getNumCol() + np.arange(count)
        _require_ok(self.highs.addVars(count, np.zeros(count), np.full(count, np.inf)))
        self._further_names += [f"w_{number + 1}" for number in range(count)]
        return columns

    def _add_binaries(self, count: int) -> Ints:
        columns: Ints = self.highs.getNumCol() + np.arange(count)
        _require_ok(self.highs.addVars(count, np.zeros(count), np.ones(count)))
        kinds = np.ones(count, np.uint8)
        if count:
            _require_ok(self.highs.changeColsIntegrality(count, columns.astype(np.int32), kinds))
        return columns

    def add_channel_variables(self) -> Ints:
        """Add the y, and return their columns."""
        y = self._add_binaries(len(self.channels))
        self._further_names += [f"y_{channel}" for channel in self.channels]
        self.add_rows(np.column_stack((self.placements, y[self.position_of])), [1, -1], -np.inf, 0)
        return y

    def add_rows(self, columns: Ints, factors: Any, lower: Any, upper: Any) -> None:
        """Empty rows are left out, since not every reader takes them."""
        size, present = len(columns), columns != ABSENT
        lower, upper = (np.broadcast_to(bound, size).astype(np.float64) for bound in (lower, upper))
        counts = present.sum(axis=1)
        if ((counts == 0) & (lower > 0)).any():  # a demand that nothing can meet
            _require_ok(self.highs.addRow(-np.inf, -1, 1, np.array([self.z], np.int32), np.ones(1)))
        values = np.broadcast_to(factors, columns.shape)[present].astype(np.float64)
        starts = (np.cumsum(counts) - counts)[counts > 0].astype(np.int32)
        status = self.highs.addRows(
            len(starts),
            lower[counts > 0],
            upper[counts > 0],
            len(values),
            starts,
            columns[present].astype(np.int32),
            values,
        )
        _require_ok(status)

    def columns(self, vertices: Ints, channels: Ints) -> Ints:
        at = np.searchsorted(self.channels, channels)
        is_listed = np.append(self.channels, -1)[at] == channels
        return np.where(
            is_listed & (channels >= 0), np.pad(self.x, ((0, 0), (0, 1)))[vertices, at], ABSENT
        )

    def _add_exclusions(self, first: Ints, second: Ints) -> None:
        pairs = np.column_stack((first.ravel(), second.ravel()))
        self.add_rows(pairs[(pairs != ABSENT).all(axis=1)], 1, -np.inf, 1)

    def _add_separations(self) -> None:
        graph, channels, everyone = self.graph, self.channels, np.arange(len(self.graph))
        rows = np.concatenate((graph.edges, np.column_stack((everyone, everyone, graph.cosite))))
        for separation in np.unique(rows[:, 2]).tolist():
            begin = np.searchsorted(channels, channels - separation + 1)
            counts = np.searchsorted(channels, channels + separation) - begin
            p, q = np.repeat(np.arange(len(channels)), counts), ranges(begin, counts)
            u, v, _ = rows[rows[:, 2] == separation].T
            self._add_exclusions(self.x[u[u != v]][:, p], self.x[v[u != v]][:, q])
            self._add_exclusions(self.x[u[u == v]][:, p[p < q]], self.x[v[u == v]][:, q[p < q]])

    def _add_rules(self) -> None:
        rules, channels = self._rules, self.channels
        self.add_rows(self.columns(rules.fixed[:, 0], rules.fixed[:, 1])[:, None], 1, 1, 1)
        u, a, v, b = rules.conflicts.T
        self._add_exclusions(self.columns(u, a), self.columns(v, b))
        u, v, distance = (
            column[:, None]
            for column in np.concatenate((rules.duplex, rules.duplex[:, [1, 0, 2]])).T
        )
        above = np.where(distance > 0, self.columns(v, channels + distance), ABSENT)
        rows = np.stack(
            (self.columns(u, channels), self.columns(v, channels - distance), above), axis=-1
        ).reshape(-1, 3)
        self.add_rows(rows[rows[:, 0] != ABSENT], [1, -1, -1], -np.inf, 0)


def _require_ok(status: Any) -> None:
    """HiGHS drops a tiny coefficient with a warning, and a row with a huge one with an error."""
    if status.name != "kOk":
        raise InputError("the integer program has numbers that HiGHS cannot hold; export .wcnf")


def _require_room(graph: Graph, width: int, span: int) -> None:
    reach = np.concatenate((2 * graph.edges[:, 2] - 1, graph.cosite)).clip(max=width)
    if (rows := width * (int(reach.sum()) + len(graph))) * _BYTES_PER_ROW > memory_limit():
        raise InputError(
            f"the integer program at span {span} is too large: about {rows / 1e6:,.0f} million rows"
        )


def write_integer_program(program: IntegerProgram, path: FilePath, suffix: str) -> None:
    if not program.highs.getNumRow():  # GLPK cannot read a program without rows
        program.add_rows(np.array([[program.z]]), 1, 0, np.inf)
    for column, name in enumerate(program.names()):
        _require_ok(program.highs.passColName(column, name))
    with atomic_file(path) as file, tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "bmcp" + suffix)  # HiGHS takes the format from the suffix
        status = program.highs.writeModel(str(draft)).name
        text = draft.read_bytes() if draft.exists() else b""
        # HiGHS ignores errors in writing, so only the last word shows that the file is whole. Its
        # warning here only says that it has named the rows itself.
        if status == "kError" or not text.endswith(
            b"\nend\n" if suffix == ".lp" else b"\nENDATA\n"
        ):
            raise OSError("the model was cut short; the disk or the temporary folder may be full")
        if program.scale not in (None, 1):
            mark = "\\" if suffix == ".lp" else "*"
            file.write(f"{mark} bmcp: z is the cost times the scale {program.scale:f}\n".encode())
        file.write(_portable_lp(text) if suffix == ".lp" else _free_mps(text))
    if program.scale is not None:
        write_map(
            path, {"format": 2, "objective": program.request.objective.name, "scale": program.scale}
        )


def _portable_lp(text: bytes) -> bytes:
    """CBC does not know the heading bin, and GLPK takes an empty section's heading for a column."""
    text = re.sub(rb"(?m)^(?:(?:bounds|bin|gen|semi)\n)(?=(?:bin|gen|semi|end)\n)", b"", text)
    return text.replace(b"\nbin\n", b"\nbinary\n").replace(b"\ngen\n", b"\ngeneral\n")


def _free_mps(text: bytes) -> bytes:
    """Names may be longer than 8 characters. CBC sees that only by the word FREE."""
    return re.sub(rb"\ANAME.*", b"NAME bmcp FREE", text)
