"""What each kind of version 2 certificate proves. docs/proofs.md has the arguments."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.errors import shorten
from ..._base.limits import MAX_COLOR
from ..._problem.graph import Graph
from ..._problem.instance import Instance
from ..fields import Deadline, Refusal, integer, sequence
from ..graph_bound import require_bound
from ..lrat import derive_by_lrat
from ..lrat_file import open_proof, read_steps
from ..question import Question
from ..subgraph import Subgraph, read_subgraph, read_vertices
from ..window_clauses import window_clauses
from .cells import Cells
from .clauses import FALSE, TRUE, Formula
from .implied import Separations, separations_among
from .search import refute_on_lists
from .walks import Gains, Steps

_MAX_CORES = 1_000_000


class Argument:
    def __init__(
        self,
        instance: Instance,
        fields: dict[str, Any],
        question: Question,
        folder: Path | None,
        deadline: Deadline,
    ) -> None:
        # Each moves channels, which rules may forbid. They are sound only inside "inner".
        for name in ("mirror", "divisor", "clip"):
            if name in fields:
                raise Refusal(
                    f"it uses a {name}, which does not hold where channels are restricted"
                )
        self._fields, self._folder, self._deadline, self._asked = fields, folder, deadline, question
        # That another objective has no plan is shown by a bound on the span above the band.
        self._is_about_span = question.objective != "span" and "span_bound" in fields
        self._question = Question() if self._is_about_span else question
        self._objective = self._question.objective
        vertices = read_vertices(instance, fields) if "vertices" in fields else []
        self._cells = cells = Cells(instance, vertices, self._question, deadline)
        if self._is_about_span and question.objective == "unserved":
            required = cells.required()
            cells.demands = [
                min(w, max(len(cells.fixed[i]), i in required)) for i, w in enumerate(cells.demands)
            ]

    def bound(self) -> float:
        """Infinite if no plan exists."""
        kind = self._fields.get("kind")
        checks = {
            "rules": self._by_rules,
            "relaxed": self._by_relaxation,
            "sharing": self._by_sharing,
            "band": self._by_prices,
            "search": self._by_search,
            "sat": self._by_sat,
        }
        if not isinstance(kind, str) or kind not in checks:
            raise Refusal(f"its kind {shorten(kind)} is unknown in version 2")
        reached = checks[kind]()
        if self._is_about_span:
            top = self._asked.max_span
            return math.inf if reached > (MAX_COLOR if top is None else top) else 0
        return reached

    def clauses(self) -> Iterator[list[int]]:
        """Those that the certificate's LRAT proof starts from."""
        if self._fields.get("kind") == "sat":
            return self._formula()[0].clauses()
        subgraph, inner, bound = self._inner(
            self._relaxed_graph()
            if self._fields.get("kind") == "relaxed"
            else self._sharing_graph()
        )
        return window_clauses(subgraph, inner, subgraph.span_to_refute(bound))

    def _require_objective(self, *objectives: str) -> None:
        if self._objective not in objectives:
            raise Refusal(f"its kind does not bound the objective {self._objective}")

    def _by_rules(self) -> float:
        return math.inf if self._cells.has_contradiction() else self._base()

    def _base(self) -> int:
        """What the fixed channels and the lists cost by themselves."""
        cells = self._cells
        fixed = {channel for own in cells.fixed for channel in own}
        if self._objective == "changes":
            return sum(
                len(old - set(cells.fixed[i])) - len(cells.usable_current(i))
                for i, old in enumerate(cells.current)
            )
        return {"span": max(fixed, default=0), "channels": len(fixed), "unserved": 0}[
            self._objective
        ]

    def _top(self, members: list[int]) -> int:
        """Up to where the members' channels are considered. Only for the span may that be less than
        all."""
        top = integer(self._fields.get("top"), "the top", -1, MAX_COLOR)
        if self._objective != "span" and top < min(MAX_COLOR, self._cells.horizon(members)):
            raise Refusal(
                f"it considers channels only up to {top}, but its cells could use higher ones"
            )
        return top

    def _span_above(self, members: list[int]) -> float:
        """The bound on the span, given that the members have no plan up to the top."""
        top = self._top(members)
        return math.inf if top >= min(MAX_COLOR, self._cells.horizon(members)) else top + 1

    def _lists_and_matrix(self, members: list[int]) -> tuple[list[list[int]], list[list[int]]]:
        cells = self._cells
        usable = cache(partial(cells.usable, top=self._top(members)))
        found = separations_among(cells, members, self._fields.get("implied", []), usable)
        matrix = [
            [cells.cosite[u] if u == v else found[u].get(v, 0) for v in members] for u in members
        ]
        return [usable(cell) for cell in members], matrix

    def _by_prices(self) -> float:
        self._require_objective("span", "unserved")
        cells, scale = self._cells, integer(self._fields.get("scale", 1), "the scale", 1, 2**40)
        totals: Counter[int] = Counter()
        shortfall = 0
        for core in sequence(self._fields.get("cores"), "the cores", 1, _MAX_CORES):
            if not isinstance(core, dict):
                raise Refusal("each core must be an object")
            members = cells.members(core.get("members"))
            lists, matrix = self._lists_and_matrix(members)
            channels = np.unique(
                np.array([channel for own in lists for channel in own], dtype=np.int64)
            )
            gains = Gains(Steps(lists, matrix, channels), [core.get("prices")], self._deadline)
            prices = dict(zip(members, core["prices"], strict=True))
            excess = sum(price * cells.left(cell) for cell, price in prices.items()) - int(
                gains.at_start[0]
            )
            if self._objective == "span":
                if excess <= 0:
                    raise Refusal("a walk earns the price of all the demands")
                return self._span_above(members)
            totals.update(prices)
            shortfall += max(excess, 0)
        if max(totals.values()) > scale:
            raise Refusal("the prices of a cell add up to more than the scale")
        return -(-shortfall // scale)

    def _by_search(self) -> float:
        self._require_objective("span", "unserved")
        members = self._cells.members(self._fields.get("members"))
        demands = [self._cells.left(cell) for cell in members]
        spare = (
            0
            if self._objective == "span"
            else integer(self._fields.get("bound"), "its bound", 1, sum(demands)) - 1
        )
        refute_on_lists(
            *self._lists_and_matrix(members),
            demands,
            self._fields.get("tables"),
            spare,
            self._deadline,
        )
        return self._span_above(members) if self._objective == "span" else spare + 1

    def _formula(self) -> tuple[Formula, list[list[int]], list[int]]:
        """With its cores, and the members that are not loose."""
        cells, fields = self._cells, self._fields
        members = cells.members(fields.get("members"))
        loose = set(cells.members(fields.get("loose", []), "the loose members"))
        if loose:
            self._require_objective("changes")
        full = [cell for cell in members if cell not in loose]
        top = self._top(full)
        lists = {
            cell: cells.usable_current(cell) if cell in loose else cells.usable(cell, top)
            for cell in members
        }
        separations = separations_among(
            cells, members, fields.get("implied", []), lists.__getitem__
        )
        formula = Formula(cells, lists, loose, separations, self._twins(), self._deadline)
        cores = sequence(fields.get("cores", []), "the cores", 0, _MAX_CORES)
        relaxed = integer(
            fields.get("relaxed", len(cores)), "the number of relaxed cores", 0, len(cores)
        )
        for number, core in enumerate(cores):
            literals = [
                integer(literal, "a literal", FALSE + 1, TRUE - 1)
                for literal in sequence(core, "a core", 1, _MAX_CORES)
            ]
            formula.take_core(literals, with_counter=number < relaxed)
        if "least_true" in fields:
            self._require_objective("channels")
            if cores:
                raise Refusal("it has both cores and least_true")
            formula.require_true(integer(fields["least_true"], "least_true", 1, TRUE))
        return formula, cores, full

    def _by_sat(self) -> float:
        formula, cores, full = self._formula()
        least_true, weight = self._fields.get("least_true"), 2 if self._twins() else 1
        is_refutation = (
            self._objective == "span" or self._fields.get("bound") is None or least_true is not None
        )
        goals = (
            [frozenset()]
            if is_refutation
            else [frozenset(-literal for literal in core) for core in cores]
        )
        with open_proof(self._fields, self._folder) as proof:
            derive_by_lrat(formula.clauses(), read_steps(proof), goals, self._deadline)
        if least_true is not None:
            return self._base() + weight * (
                formula.soft.total() - integer(least_true, "least_true", 1, TRUE) + 1
            )
        if is_refutation:
            return self._span_above(full) if self._objective == "span" else math.inf
        return self._base() + weight * (formula.soft[FALSE] + len(cores))

    def _inner(self, graph: Graph) -> tuple[Subgraph, dict[str, Any], int]:
        """The certificate without rules within this one, which is about all of `graph`."""
        inner = self._fields.get("inner")
        if not isinstance(inner, dict):
            raise Refusal("the inner certificate is not a JSON object")
        inner = {
            **inner,
            **{key: value for key, value in self._fields.items() if key.startswith("lrat")},
        }
        bound = integer(inner.get("bound"), "the inner bound", 1, 2**62)
        return read_subgraph(graph, list(range(len(graph))), inner), inner, bound

    def _inner_bound(self, graph: Graph) -> int:
        subgraph, inner, bound = self._inner(graph)
        require_bound(subgraph, inner, bound, self._folder, self._deadline)
        return bound

    def _relaxed_graph(self) -> Graph:
        step, cells = integer(self._fields.get("step"), "the step", 1, MAX_COLOR), self._cells
        return _graph(cells.demands, cells.cosite, dict(enumerate(cells.separations))).divided_by(
            step
        )

    def _by_relaxation(self) -> float:
        """channel -> (channel - first) // step + 1 keeps the separations divided by the step, if
        every channel lies on that grid."""
        self._require_objective("span")
        first = integer(self._fields.get("first"), "the first channel", 0, MAX_COLOR)
        step = integer(self._fields.get("step"), "the step", 1, MAX_COLOR)
        palettes = set(self._cells.palettes)
        for start, last, own_step in (run for palette in palettes for run in palette.runs()):
            if start < first or (start - first) % step or (last > start and own_step % step):
                raise Refusal(f"not every usable channel is {first} plus a multiple of {step}")
        least = first + step * (self._inner_bound(self._relaxed_graph()) - 1)
        above = [
            int(c)
            for palette in palettes
            if least <= MAX_COLOR
            for c in palette.channels(MAX_COLOR, 1, least)
        ]
        return min(above, default=math.inf)

    def _sharing_graph(self) -> Graph:
        cells = self._cells
        if self._fields.get("whole") is True:
            if "even" in self._fields:
                raise Refusal("it has both whole and even")
            apart = {u: dict.fromkeys(own, 1) for u, own in enumerate(cells.separations)}
            return _graph(cells.demands, [1] * len(cells), apart)
        members = cells.members(self._fields.get("members"))
        usable = cache(lambda cell: cells.usable(cell, self._top(members)))
        found = separations_among(cells, members, self._fields.get("implied", []), usable)
        place = {cell: i for i, cell in enumerate(members)}
        apart = {place[u]: {place[v]: 1 for v in found[u]} for u in members}
        return _graph([cells.left(cell) for cell in members], [1] * len(members), apart)

    def _by_sharing(self) -> float:
        """Numbering a plan's channels gives a coloring of the cells that cannot share one."""
        self._require_objective("channels")
        bound = self._inner_bound(self._sharing_graph())
        return bound + bound % 2 if self._twins() else bound

    def _twins(self) -> dict[int, int]:
        """With "even": for each channel of the members and their partners, the one other that the
        partner of its user must be on."""
        if self._fields.get("even") is not True:
            return {}
        self._require_objective("channels")
        cells, members = self._cells, self._cells.members(self._fields.get("members"))
        ends = sorted(
            {*members, *(partner for cell in members for partner, _ in cells.duplex[cell])}
        )
        distances = {distance for cell in ends for _, distance in cells.duplex[cell]}
        if (
            len(distances) != 1
            or 0 in distances
            or not all(len(cells.duplex[cell]) == cells.left(cell) == 1 for cell in ends)
        ):
            raise Refusal("its cells are not all duplex pairs of one distance")
        (distance,), top = distances, self._top(ends)
        channels = {channel for cell in ends for channel in cells.usable(cell, top)}
        if any(
            channel - distance in channels and channel + distance in channels
            for channel in channels
        ):
            raise Refusal("a channel could be paired with either of two others")
        return {a: b for a in channels for b in (a - distance, a + distance) if b in channels}


def _graph(demands: list[int], cosite: list[int], separations: Separations) -> Graph:
    edges = sorted((u, v, d) for u, own in separations.items() for v, d in own.items() if u < v)
    return Graph(
        np.array(demands, dtype=np.int64),
        np.array(cosite, dtype=np.int64),
        np.array(edges, dtype=np.int64).reshape(-1, 3),
    )
