"""Edges between cells that are known only by their names, as every kind of edge list has them."""

import re
import unicodedata
from decimal import Decimal
from itertools import count

import numpy as np

from .._base.errors import shorten
from .._base.limits import MAX_VERTICES
from .._problem.channels import Run
from .._problem.distances import parse_distances
from .._problem.edge_costs import add_edge
from .._problem.graph import Ints
from .._problem.instance import Instance
from .._problem.rules_builder import RulesBuilder
from .demands import Demands
from .given import Given, PairRule
from .tables.names import name_key
from .tables.place import Place

LIST_MARKS = re.compile(r"\s*[,;|\t\n]\s*")  # between the names of a list


class NamedEdges:
    def __init__(self, place: Place) -> None:
        self._place, self.builder = place, place.graph_builder()
        self._spellings: dict[str, int] = {}
        self._index: dict[str, int] = {}  # by key
        self.names: list[str] = []
        self._first_lines: list[int] = []
        self._rules: list[PairRule] = []
        self._distances: dict[str, list[Run]] = {}  # by their text
        self.differences_unit: str | None = None  # that of their heading
        self.declared: tuple[int, int] | None = None  # a line, and the number of cells on it

    def vertex(self, name: str, line: int) -> int:
        position = self._spellings.get(name)
        if position is not None:
            return position
        if not name:
            raise self._place.error(line, "a cell name is missing")
        position = self._spellings[name] = self._index.setdefault(name_key(name), len(self._index))
        if position == len(self.names):
            if position == MAX_VERTICES:
                raise self._place.error(line, f"more than the limit of {MAX_VERTICES:,} vertices")
            self.names.append(name)
            self._first_lines.append(line)
        return position

    def vertices(self, names: list[bytes], first_line: int) -> Ints:
        """`vertex` for many ASCII names, two on each line."""
        first_places: dict[bytes, int] = {}
        places = np.fromiter(map(first_places.setdefault, names, count()), np.int64, len(names))
        numbers = np.zeros(len(names), dtype=np.int64)
        numbers[list(first_places.values())] = [
            self.vertex(name.decode(), first_line + place // 2)
            for name, place in first_places.items()
        ]
        return numbers[places]

    def add(self, u: str, v: str, separation: int, line: int) -> None:
        self.builder.add(self.vertex(u, line), self.vertex(v, line), separation, line)

    def add_edge(
        self, u: str, v: str, separation: int | None, costs: list[Decimal | None], line: int
    ) -> None:
        add_edge(self.builder, self.vertex(u, line), self.vertex(v, line), separation, costs, line)

    def add_duplex(self, u: str, v: str, distance: int, line: int) -> None:
        ends = self.vertex(u, line), self.vertex(v, line)
        self._rules.append(PairRule(*ends, line, RulesBuilder.add_duplex, distance))

    def has_differences(self, text: str) -> bool:
        """Whether an earlier row named these."""
        return text in self._distances

    def add_differences(self, u: str, v: str, text: str, cost: Decimal | None, line: int) -> None:
        if text not in self._distances:
            with self._place.blame(line):
                self._distances[text] = parse_distances(
                    text, self._place.notation, self.differences_unit
                )
        ends, distances = (self.vertex(u, line), self.vertex(v, line)), self._distances[text]
        if cost is None:
            self._rules.append(PairRule(*ends, line, RulesBuilder.add_differences, distances))
        else:
            self.builder.costs.add_differences(*ends, distances, cost)

    def instance(self, given: Given, own: Demands | None = None) -> Instance:
        """The cells are those of the demand table, if there is one, and in its order."""
        place, demands = self._place, own or given.demands
        self._check_size(demands)
        if demands is None:
            self._warn_of_lookalikes()
            self._warn_of_lists()
            lines = self._first_lines
            return given.instance(place, self.builder, self.names, lines, pair_rules=self._rules)
        if demands.names is None and "0" in self._index:
            demands.names = [str(number) for number in range(len(demands.values))]
        positions = demands.positions()
        for key, name, line in zip(self._index, self.names, self._first_lines, strict=True):
            if key not in positions:
                raise place.error(
                    line, f"unknown vertex {shorten(name)}: the demand table lacks it"
                )
        new = [positions[key] for key in self._index]
        self.builder.renumber(new)
        rules = [rule._replace(u=new[rule.u], v=new[rule.v]) for rule in self._rules]
        names = demands.names or list(positions)
        return given.instance(place, self.builder, names, demands.lines, own, rules)

    def _check_size(self, demands: Demands | None) -> None:
        size = len(demands.values if demands else self.names)
        if self.declared and self.declared[1] != size:
            line, declared = self.declared
            found = f"{demands.place.name} has {size} demands" if demands else f"it names {size}"
            raise self._place.error(line, f"{declared} cells are declared, but {found}")
        if not size:
            raise self._place.error(0, "the edge list is empty")
        if demands and not demands.names and demands.values[0] == size - 1 == len(self.names):
            cause = "this number is read as the first demand; if it counts the others, remove it"
            demands.place.warn(demands.lines[0], cause)

    def _warn_of_lists(self) -> None:
        for name, line in zip(self.names, self._first_lines, strict=True):
            parts = LIST_MARKS.split(name)
            if len(parts) > 1 and any(name_key(part) in self._index for part in parts):
                self._place.warn(
                    line,
                    f"{shorten(name)} is read as one cell; if it lists several, head the table "
                    "cell,neighbours",
                )
                return

    def _warn_of_lookalikes(self) -> None:
        """With no demand table to check against, a mistyped name would become a cell of its own."""
        seen: dict[str, str] = {}
        for name, line in zip(self.names, self._first_lines, strict=True):
            twin = seen.setdefault(
                unicodedata.normalize("NFKC", name).casefold().strip(" .,;#%"), name
            )
            if twin != name:
                self._place.warn(
                    line, f"{shorten(twin)} and {shorten(name)} are read as different cells"
                )
