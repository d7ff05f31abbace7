"""Writes an instance for other solvers."""

import math
from typing import Any

from .. import _core
from .._base.atomic import FilePath, require_writable, suffix_among, write_lines
from .._base.errors import require_choice, require_whole
from .._base.limits import ENCODINGS, MAX_COLOR
from .._read.reader import as_instance
from .._solver.plans.greedy import greedy_coloring
from .cnf import write_cnf
from .dimacs import dimacs_lines
from .integer_program import write_integer_program


def export(problem: Any, path: FilePath, *, span: int | None = None, encoding: str = "obe") -> None:
    """Write an instance in the format that the suffix of `path` names.

    .cnf asks whether `span` is enough; .wcnf, .lp and .mps minimise the span up to that one, which
    defaults to the greedy bound. .cnf and .wcnf use `encoding` and get a variable map, in a file
    with .map.json appended. .col is the instance itself.
    """
    suffix = suffix_among(path, (".cnf", ".wcnf", ".lp", ".mps", ".col"), "an export")
    require_choice(encoding, "encoding", ENCODINGS)
    require_writable(path)
    instance = as_instance(problem)
    if suffix == ".col":
        write_lines(path, dimacs_lines(instance))
        return
    if span is None:
        span = int(greedy_coloring(instance._graph, _core.Stop(math.inf)).max(initial=0))
    span = require_whole(span, "the span", 0, MAX_COLOR)
    if suffix in (".cnf", ".wcnf"):
        write_cnf(instance, path, span, encoding, weighted=suffix == ".wcnf")
    else:
        write_integer_program(instance._graph, path, span, suffix)
