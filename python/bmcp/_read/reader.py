"""Reads an instance file, recognising its format by its content."""

import importlib
import os
from typing import Any, NamedTuple

import numpy as np

from .._base.atomic import FilePath
from .._base.errors import InputError, require_choice, require_whole
from .._base.limits import FORMATS, MAX_SEPARATION
from .._base.notices import warn
from .._problem.attributed import is_networkx
from .._problem.instance import Instance
from .given import Given
from .tables.source import ShapeError
from .tables.workbook import is_workbook


class Format(NamedTuple):
    """Its module is imported when its turn comes, since most runs need only the first few."""

    name: str  # for --format
    title: str
    module: str  # has the functions recognise and read, which take a Given
    suffix: str = ""  # of those two names, where a module has several formats

    def recognise(self, given: Given) -> bool:
        return bool(self._call("recognise", given))

    def read(self, given: Given) -> Instance:
        instance: Instance = self._call("read", given)
        return instance

    def _call(self, function: str, given: Given) -> Any:
        module = importlib.import_module(f".{self.module}", __package__)
        return getattr(module, function + self.suffix)(given)


# The first that recognises a file reads it. Those that look at names alone must lead, since the
# path may be a folder.
FORMAT_TABLE = (
    Format("calma", "CALMA files", "calma"),
    Format("fcc", "FCC files", "fcc"),
    Format("dimacs-binary", "binary DIMACS", "dimacs_binary"),
    Format("mtx", "Matrix Market", "matrix_market"),
    Format("graphml", "GraphML", "graph_markup", "_graphml"),
    Format("gml", "GML", "graph_markup", "_gml"),
    Format("network", "network JSON", "network_json"),
    Format("dimacs", "DIMACS", "dimacs"),
    Format("networkx", "networkx edge list", "networkx_edges"),
    Format("brackets", "matrix in brackets", "brackets"),
    Format("sites", "table of sites", "site_table"),
    Format("edges", "edge list", "edge_list"),
    Format("matrix", "matrix", "matrix"),
)


def read(
    path: FilePath,
    *,
    format: str | None = None,
    demands: FilePath | None = None,
    cosite: int = 1,
    charset: str | None = None,
    reuse: Any = None,
    sheet: str | None = None,
) -> Instance:
    """Read an instance from a file or folder, or from standard input if `path` is "-".

    format: a name from docs/formats.md; by default, what the content shows.
    demands: a second file, or the name of a sheet, that holds the demands.
    cosite: the co-site separation of the cells that are given none.
    charset: for text that is neither Unicode nor Windows-1252, such as "cp1251".
    reuse: for a table of sites, such as "1.5:2,2.5:1"; see `Instance.from_sites`.
    sheet: in a workbook, the one that holds the separations.
    """
    cosite = require_whole(cosite, "the co-site separation", 0, MAX_SEPARATION)
    return read_given(Given(path, demands, cosite, charset, reuse, sheet), format)[0]


def read_given(given: Given, name: str | None) -> tuple[Instance, str]:
    """The instance, and the title of its format."""
    if name is not None:
        require_choice(name, "format", FORMATS)
    chosen = next(f for f in FORMAT_TABLE if f.name == name or (not name and f.recognise(given)))
    is_folder = chosen.name in ("calma", "fcc")
    is_text = not is_folder and not is_workbook(given.source)
    if is_text and not given.start.strip() and not any(map(str.strip, given.source.lines())):
        raise given.place.error(0, "the file is empty")
    if given.reuse is not None and chosen.name != "sites":
        warn(
            f"{given.path}: --reuse is not used: it has no columns x and y, or latitude and "
            "longitude"
        )
    if given.sheet is not None and (is_folder or is_text):
        warn(f"{given.path}: --sheet is not used: this is not a workbook")
    try:
        return chosen.read(given), chosen.title
    except ShapeError as error:
        if name is not None:
            raise InputError(error) from None
        others = ", ".join(other.title for other in FORMAT_TABLE if other is not chosen)
        raise InputError(
            f"{error}. It was read as a matrix, since it is none of: {others} (--format names one)"
        ) from None


def as_instance(problem: Any) -> Instance:
    """What every function that takes a problem takes."""
    if isinstance(problem, Instance):
        return problem
    if isinstance(problem, str | os.PathLike):
        return read(problem)
    if is_networkx(problem):
        return Instance.from_networkx(problem)
    is_array = hasattr(problem, "tocoo") or hasattr(problem, "iloc")
    if is_array or isinstance(problem, list | tuple | np.ndarray):
        return Instance.from_matrix(problem)
    raise InputError(
        f"expected an Instance, a path, a networkx graph or a matrix, not {type(problem).__name__}"
    )


def describe(instance: Instance, title: str) -> str:
    """One line by which a user can tell whether the file was understood."""
    graph = instance._graph
    parts = [
        f"{len(graph):,} cells",
        f"{len(graph.edges):,} pairs",
        f"total demand {graph.demands.sum():,}",
    ]
    for what, values in (
        ("separations", graph.edges[:, 2]),
        ("co-site", graph.cosite[graph.demands > 1]),
    ):
        if len(values):
            low, high = values.min(), values.max()
            parts.append(f"{what} {low}" + (f" to {high}" if high > low else ""))
    return f"{title}: {', '.join(parts + (instance._rules.names() if instance._rules else []))}"
