"""The integer program of Dias et al., as the paper states it, built in HiGHS.

x_V_C says that the V-th vertex uses color C, and z is the span.
"""

import shutil
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from .._base.atomic import FilePath, atomic_file
from .._base.errors import InputError
from .._base.machine import memory_limit
from .._problem.graph import Graph, Ints

_BYTES_PER_ROW = 300


def integer_program(graph: Graph, span: int) -> Any:
    """A `highspy.Highs` that holds the model. Column v * span + c - 1 is x, and the last is z."""
    import highspy

    reach = np.concatenate((2 * graph.edges[:, 2] - 1, graph.cosite)).clip(max=span)
    if (rows := span * (int(reach.sum()) + len(graph))) * _BYTES_PER_ROW > memory_limit():
        raise InputError(
            f"the integer program at span {span} is too large: about {rows / 1e6:,.0f} million rows"
        )
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    count = len(graph) * span
    highs.addVars(count + 1, np.zeros(count + 1), np.append(np.ones(count), np.inf))
    highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
    highs.changeColCost(count, 1)
    x = np.arange(count).reshape(len(graph), span)

    def add_rows(columns: Ints, factors: Any, lower: Any, upper: Any) -> None:
        size, width = columns.shape
        highs.addRows(
            size,
            np.broadcast_to(lower, size).astype(np.float64),
            np.broadcast_to(upper, size).astype(np.float64),
            columns.size,
            np.arange(size, dtype=np.int32) * width,
            columns.ravel().astype(np.int32),
            np.broadcast_to(factors, columns.shape).astype(np.float64).ravel(),
        )

    add_rows(x, 1, graph.demands, graph.demands)
    u, v, separation = graph.edges.T
    conflicts = [np.zeros((0, 2), dtype=np.int64)]
    for shift in range(int(reach.max(initial=0))):
        near, crowded = separation > shift, np.flatnonzero(graph.cosite > shift)
        ends = [(u[near], v[near]), (v[near], u[near]), (crowded, crowded)]
        for low, high in ends if shift else ends[:1]:
            conflicts.append(
                np.column_stack((x[low, : span - shift].ravel(), x[high, shift:].ravel()))
            )
    add_rows(np.concatenate(conflicts), 1, -np.inf, 1)
    colors = np.tile(np.arange(1, span + 1), len(graph))
    add_rows(
        np.column_stack((x.ravel(), np.full(count, count))),
        np.column_stack((colors, np.full(count, -1))),
        -np.inf,
        0,
    )
    return highs


def write_integer_program(graph: Graph, path: FilePath, span: int, suffix: str) -> None:
    highs = integer_program(graph, span)
    for column in range(len(graph) * span):
        highs.passColName(column, f"x_{column // span + 1}_{column % span + 1}")
    highs.passColName(len(graph) * span, "z")
    with atomic_file(path) as file, tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "bmcp" + suffix)  # HiGHS takes the format from the suffix
        if highs.writeModel(str(draft)).name == "kError":
            raise OSError("HiGHS could not write the model")
        with open(draft, "rb") as written:
            shutil.copyfileobj(written, file)
