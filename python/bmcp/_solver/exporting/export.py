"""Writes an instance for other solvers."""

import math
from dataclasses import replace
from typing import Any

from ... import _core
from ..._base.atomic import FilePath, require_writable, suffix_among, write_lines
from ..._base.errors import InputError, require_choice
from ..._base.limits import ENCODINGS, OBJECTIVES
from ..._export.cnf import write_cnf
from ..._export.dimacs import dimacs_lines
from ..._export.integer_program import IntegerProgram, write_integer_program
from ..._export.network_json import network_lines
from ..._export.objectives import ROWS
from ..._export.rules import in_basic_kinds
from ..._problem.costs_builder import as_cost
from ..._problem.instance import Instance
from ..._problem.objectives import BY_NAME
from ..._problem.rules import Rules
from ..._read.reader import as_instance
from ..._read.tables.chosen import choosing, require_choices_seen
from ..._result.files import colors_of
from ..arguments import current_rows, posed
from ..plans.greedy import greedy_coloring
from ..state.channel_list import Horizon
from ..state.evidence import NO_BOUND
from ..state.incumbent import Incumbent
from ..state.request import Means, Request


def export(
    problem: Any,
    path: FilePath,
    *,
    span: int | None = None,
    encoding: str = "obe",
    objective: str = "span",
    current: Any = None,
    tolerate: Any = None,
    columns: Any = None,
) -> None:
    """Write an instance in the format that the suffix of `path` names.

    .cnf asks whether the channels up to `span` are enough; .wcnf, .lp and .mps minimise the
    objective within them. By default `span` is high enough to hold an optimal plan. .cnf and .wcnf
    get a variable map, in a file with .map.json appended. .json and .col are the instance itself.
    """
    suffix = suffix_among(path, (".cnf", ".wcnf", ".lp", ".mps", ".col", ".json"), "an export")
    require_choice(encoding, "encoding", ENCODINGS)
    require_writable(path)
    own = BY_NAME[require_choice(objective, "objective", OBJECTIVES)]
    with choosing(columns):
        instance = as_instance(problem, own.reads_costs(tolerate))
        if current is not None:
            current = colors_of(current, instance, allow_unknown=True)
        require_choices_seen()
    # A network file holds costs, so that objective may say how to read them.
    if suffix == ".json" and (own.is_span or own.uses_costs):
        if tolerate is not None:
            instance = instance._posed(True, as_cost(tolerate, "the cost to tolerate"))
        if current is not None:
            instance = replace(instance, _current=current_rows(instance, own, current))
        write_lines(path, network_lines(instance))
        return
    if (add_rows := ROWS[objective]) is None:
        raise InputError(
            f"{path}: no export holds the objective {objective}; .json holds its costs"
        )
    if suffix in (".cnf", ".col", ".json") and not own.is_span:
        raise InputError(
            f"{path}: a {suffix} file cannot hold the objective {objective}; use .wcnf, .lp or .mps"
        )
    instance, request = posed(instance, objective, span, current, tolerate)
    if suffix == ".col":
        write_lines(path, dimacs_lines(instance))
        return
    top = _default_span(instance, request) if request.max_span is None else request.max_span
    instance = in_basic_kinds(instance, top)
    if suffix in (".lp", ".mps"):
        program = IntegerProgram(instance._graph, instance._rules, top, request)
        add_rows(program)
        write_integer_program(program, path, suffix)
    elif request.objective.is_span:
        write_cnf(instance, path, top, encoding, weighted=suffix == ".wcnf")
    else:
        from .objective_wcnf import write_objective_wcnf

        write_objective_wcnf(instance, path, request, top)


def _default_span(instance: Instance, request: Request) -> int:
    """The span of first fit; or if that fails or another objective is asked, the horizon."""
    graph, rules = instance._graph, instance._rules
    if request.objective.is_span and not rules:
        return int(greedy_coloring(graph, _core.Stop(math.inf)).max(initial=0))
    rules = rules or Rules.none(len(graph))
    if request.objective.is_span:
        from ..methods.listing import first_board

        incumbent = Incumbent(NO_BOUND, None)
        first_board(graph, rules, request, incumbent, Means.unlimited())
        if incumbent.snapshot.coloring is not None:
            return incumbent.value
    return Horizon.of(graph, rules, request.current).for_cells(
        list(rules.palettes), sum(instance.demands)
    )
