"""Reads an instance file, recognising its format by its content."""

import importlib
import os
from typing import Any, NamedTuple

import numpy as np

from .._base.atomic import FilePath
from .._base.errors import InputError, require_choice
from .._base.limits import FORMATS
from .._base.notices import warn
from .._problem.attributed import graph_from_networkx, is_networkx
from .._problem.costs import plain_digits
from .._problem.instance import Instance
from .._problem.units import digits_in_unit, with_unit
from .given import Given
from .tables.chosen import choosing, require_choices_seen
from .tables.frames import is_frame
from .tables.headings import FROM
from .tables.workbook import is_workbook
from .unrecognised import refuse_foreign, unrecognised


class Format(NamedTuple):
    """Its module is imported when its turn comes, since most runs need only the first few."""

    name: str  # for --format
    title: str
    module: str  # has the functions recognise and read, which take a Given

    def recognise(self, given: Given) -> bool:
        return bool(self._call("recognise", given))

    def read(self, given: Given) -> Instance:
        instance: Instance = self._call("read", given)
        return instance

    def _call(self, function: str, given: Given) -> Any:
        module = importlib.import_module(f".{self.module}", __package__)
        return getattr(module, function)(given)


_FOLDER_FORMATS = (Format("calma", "CALMA files", "calma"), Format("fcc", "FCC files", "fcc"))
# The first that recognises a file reads it.
_FILE_FORMATS = (
    Format("dimacs-binary", "binary DIMACS", "dimacs_binary"),
    Format("mtx", "Matrix Market", "matrix_market"),
    Format("graphml", "GraphML", "graphs.graphml"),
    Format("gml", "GML", "graphs.gml"),
    Format("network", "network JSON", "network_json"),
    Format("cost259", "COST 259 scenario", "cost259.scenario"),
    Format("dimacs", "DIMACS", "dimacs"),
    Format("networkx", "networkx edge list", "graphs.networkx_edges"),
    Format("brackets", "matrix in brackets", "brackets"),
    Format("sites", "table of sites", "site_table"),
    Format("neighbours", "neighbour list", "neighbour_list"),
    Format("edges", "edge list", "edge_list"),
    Format("matrix", "matrix", "matrix"),
)
FORMAT_TABLE = (*_FOLDER_FORMATS, *_FILE_FORMATS)


def read(
    path: FilePath,
    *,
    format: str | None = None,
    demands: FilePath | None = None,
    cosite: float | str | None = None,
    charset: str | None = None,
    reuse: Any = None,
    sheet: str | None = None,
    unit: str | None = None,
    costs: bool = False,
    columns: Any = None,
) -> Instance:
    """Read an instance from a file or folder, or from standard input if `path` is "-".

    `path` and `demands` may also be DataFrames, which are read as their CSV files would be.

    format: a name from docs/formats.md; by default, what the content shows.
    demands: a second file, or the name of a sheet, that holds the demands.
    cosite: the co-site separation of the cells that are given none; by default, their
        channels only have to differ.
    charset: for text that is neither Unicode nor Windows-1252, such as "cp1251".
    reuse: for a table of sites, such as "1.5:2,2.5:1"; see `Instance.from_sites`.
    sheet: in a workbook, the one that holds the separations.
    unit: Hz, kHz, MHz or GHz, if channels are frequencies. Bare numbers in the file, in `cosite`
        and in `reuse` are then in this unit, and the instance holds whole hertz.
    costs: whether the numbers of a matrix or an edge list are co-channel costs, as they are for
        the objective interference. Numbers that are headed "separation" never are.
    columns: a mapping from role to heading, such as {"from": "Mast A"}, for unusual headings.
    """
    given = Given(path, demands, cosite, charset, reuse, sheet, unit, bool(costs))
    with choosing(columns):
        instance, _ = read_given(given, format)
        if columns is not None:
            require_choices_seen()
    return instance


def read_given(given: Given, name: str | None) -> tuple[Instance, str]:
    """Return the instance, and the title of its format."""
    chosen = _chosen_format(given, name)
    if given.reuse is not None and chosen.name != "sites":
        warn(
            f"{given.name}: --reuse is not used: it has no columns x and y, or latitude and "
            "longitude"
        )
    if given.sheet is not None and (chosen in _FOLDER_FORMATS or not is_workbook(given.source)):
        warn(f"{given.name}: --sheet is not used: this is not a workbook")
    return chosen.read(given), chosen.title


def _chosen_format(given: Given, name: str | None) -> Format:
    if name is not None:
        require_choice(name, "format", FORMATS)

    def first_among(formats: tuple[Format, ...]) -> Format | None:
        fitting = (f for f in formats if (f.name == name if name else f.recognise(given)))
        return next(fitting, None)

    if not is_frame(given.path) and (chosen := first_among(_FOLDER_FORMATS)):
        return chosen
    is_blank = not is_workbook(given.source) and not given.start.strip()
    if is_blank and not any(map(str.strip, given.source.lines())):
        raise given.place.error(0, "the file is empty")
    if name is None:
        refuse_foreign(given)
    if chosen := first_among(_FILE_FORMATS):
        return chosen
    raise unrecognised(given)


def as_instance(problem: Any, costs: bool = False) -> Instance:
    """Take what every function that takes a problem takes. `costs` is as for `read`."""
    if isinstance(problem, Instance):
        return problem
    is_edges = is_frame(problem) and FROM.is_in(list(map(str, problem.columns)))
    if isinstance(problem, str | os.PathLike) or is_edges:
        return read(problem, costs=costs)
    if is_networkx(problem):
        labels, graph, rules, paid = graph_from_networkx(
            problem, "demand", "separation", None, costs
        )
        return Instance(labels, graph, rules, _costs=paid)
    is_array = hasattr(problem, "tocoo") or hasattr(problem, "iloc")
    if is_array or isinstance(problem, list | tuple | np.ndarray):
        return Instance.from_matrix(problem, costs=costs)
    raise InputError(
        f"expected an Instance, a path, a networkx graph or a matrix, not {type(problem).__name__}"
    )


def describe(instance: Instance, title: str) -> str:
    """One line by which a user can tell whether the file was understood."""
    graph = instance._graph
    parts = [
        f"{len(graph):,} cells",
        f"{len(graph.edges):,} pairs{' with a hard separation' if instance._costs else ''}",
        f"total demand {graph.demands.sum():,}",
    ]
    for what, values in (
        ("separations", graph.edges[:, 2]),
        ("co-site", graph.cosite[graph.demands > 1]),
    ):
        if len(values):
            low, high = int(values.min()), int(values.max())
            start = f"{digits_in_unit(low, instance.unit)} to " if low < high else ""
            parts.append(f"{what} {start}{with_unit(high, instance.unit)}")
    for name in instance._extras():
        parts.append(_describe_soft(instance._costs) if name == "soft separations" else name)
    return f"{title}: {', '.join(parts)}"


def _describe_soft(costs: Any) -> str:
    kind = "co-channel costs" if (costs.soft[:, 2] == 1).all() else "soft separations that cost"
    low, high = (costs.amount(int(end(costs.soft[:, 3]))) for end in (np.min, np.max))
    return f"{len(costs.soft):,} {kind} {plain_digits(low)} to {plain_digits(high)}"
