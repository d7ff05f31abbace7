"""An encoding as DIMACS CNF or WCNF, with a map from its variables to channels."""

import math
import os
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .. import _core
from .._base.atomic import FilePath, atomic_file, write_lines
from .._base.errors import InputError
from .._base.exact_json import exact_json
from .._problem.instance import Instance
from .._sat.ruled import MEANINGS, Receiver, RuledEncoding

SoftClause = tuple[int, list[int]]  # its weight, and its literals

_MAX_SOFT_CLAUSES = 10_000_000


def write_cnf(instance: Instance, path: FilePath, span: int, name: str, weighted: bool) -> None:
    """The weighted form has a variable for "some channel is at least m" and a soft clause against
    each, so the cost of a model is its span."""
    encoding = RuledEncoding(instance._graph, instance._rules, span, name, bool(instance.unit))
    grid = encoding.grid
    lowest = grid.first or grid.step  # channel 0 costs nothing
    channels = range(lowest, span + 1, grid.step) if weighted and any(instance.demands) else ()
    if len(channels) > _MAX_SOFT_CLAUSES:
        raise InputError(f"the span {span} is above the limit of {_MAX_SOFT_CLAUSES:,} for WCNF")
    more: list[Any] = []
    soft: list[SoftClause] = []
    for reaches, channel in enumerate(channels, encoding.num_variables + 1):
        encoding.emit_use(channel, reaches, more.append)
        if soft:
            more.append(np.array([-reaches, reaches - 1, 0]))
        soft.append((grid.step if soft else lowest, [-reaches]))

    def emit(receive: Receiver) -> None:
        encoding.emit(receive)
        for batch in more:
            receive(batch)

    count = encoding.count_clauses(_core.Stop(math.inf)) + sum(
        int((batch == 0).sum()) for batch in more
    )
    variables = encoding.num_variables + len(channels)
    write_clauses(
        path,
        f"the {name} encoding at span {span}",
        variables,
        count,
        emit,
        soft if weighted else None,
    )
    fields = ("index", "lowest_color", "highest_color", "first_variable")
    blocks = [
        {"vertex": str(instance.labels[v]), **dict(zip(fields, rest, strict=True))}
        for v, *rest in encoding.blocks()
    ]
    legend = {"format": 1, "encoding": name, "span": span, "meaning": MEANINGS[name]}
    raster = {"step": grid.step, "unit": instance.unit} if instance.unit else {}
    write_map(path, {**legend, **raster, "blocks": blocks})


def write_clauses(
    path: FilePath,
    title: str,
    variables: int,
    count: int,
    emit: Callable[[Receiver], None],
    soft: Iterable[SoftClause] | None,
) -> None:
    """`emit` gives `count` hard clauses. `soft` makes the file WCNF."""
    weighted = None if soft is None else list(soft)
    top = 1 + sum(weight for weight, _ in weighted or ())
    if top >= 2**63:
        raise InputError(
            f"{path}: the weights add up to more than the 2^63 that MaxSAT solvers can hold; give "
            "the costs fewer digits"
        )
    hard = "" if weighted is None else f"{top} "
    header = (
        f"cnf {variables} {count}"
        if weighted is None
        else f"wcnf {variables} {count + len(weighted)} {top}"
    )
    with atomic_file(path) as file:

        def write(literals: Any) -> None:
            text = "".join([f"{literal} " if literal else "0\n" for literal in literals.tolist()])
            if hard:
                text = "".join(hard + line for line in text.splitlines(keepends=True))
            file.write(text.encode())

        file.write(f"c bmcp: {title}\np {header}\n".encode())
        emit(write)
        for weight, literals in weighted or ():
            file.write(f"{weight} {' '.join(map(str, literals))} 0\n".encode())


def write_map(path: FilePath, legend: dict[str, Any]) -> None:
    write_lines(f"{os.fspath(path)}.map.json", [exact_json(legend), "\n"])
