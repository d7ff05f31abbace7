"""An encoding as DIMACS CNF or WCNF, with a map from its variables to colors."""

import json
import math
import os
from typing import Any

from .. import _core
from .._base.atomic import FilePath, atomic_file, write_lines
from .._base.errors import InputError
from .._problem.instance import Instance
from .._sat import loading

_MEANINGS = {"fe": "uses", "sbe": "equals", "obe": "at_least", "window": "at_least"}
_MAX_SOFT_CLAUSES = 10_000_000


def write_cnf(instance: Instance, path: FilePath, span: int, name: str, weighted: bool) -> None:
    """The weighted form has a variable for "some color is at least m" and a soft clause against
    each, so the cost of a model is its span."""
    encoding = loading.checked_encoding(instance._graph, span, name)
    variables = encoding.num_variables
    clauses = encoding.count_clauses(_core.Stop(math.inf))
    colors = range(1, span + 1) if weighted else range(0)
    if len(colors) > _MAX_SOFT_CLAUSES:
        raise InputError(f"the span {span} is above the limit of {_MAX_SOFT_CLAUSES:,} for WCNF")
    uses: list[Any] = []
    for color in colors:
        encoding.emit_use(color, variables + color, uses.append)
    clauses += sum(int((batch == 0).sum()) for batch in uses) + len(colors) + len(colors[1:])
    hard = f"{span + 1} " if weighted else ""

    with atomic_file(path) as file:

        def write(literals: Any) -> None:
            text = "".join([f"{literal} " if literal else "0\n" for literal in literals.tolist()])
            if hard:
                text = "".join(hard + line for line in text.splitlines(keepends=True))
            file.write(text.encode())

        file.write(f"c bmcp: the {name} encoding at span {span}\n".encode())
        header = (
            f"wcnf {variables + span} {clauses} {span + 1}"
            if weighted
            else f"cnf {variables} {clauses}"
        )
        file.write(f"p {header}\n".encode())
        encoding.emit(write)
        for batch in uses:
            write(batch)
        for color in colors:
            if color > 1:
                file.write(f"{hard}{-variables - color} {variables + color - 1} 0\n".encode())
            file.write(f"1 {-variables - color} 0\n".encode())

    fields = ("index", "lowest_color", "highest_color", "first_variable")
    blocks = [
        {"vertex": str(instance.labels[v]), **dict(zip(fields, rest, strict=True))}
        for v, *rest in encoding.blocks()
    ]
    legend = {"format": 1, "encoding": name, "span": span, "meaning": _MEANINGS[name]}
    write_lines(f"{os.fspath(path)}.map.json", [json.dumps({**legend, "blocks": blocks}), "\n"])
