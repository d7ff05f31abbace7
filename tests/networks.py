"""Small networks with every rule, and a brute force that enumerates their plans."""

import itertools
import math
import random
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import bmcp
from bmcp._problem.rules import Rules
from bmcp._solver.arguments import posed
from bmcp._solver.methods import auto, auto_listed
from bmcp._solver.methods.listing import first_board
from bmcp._solver.params import ACTIVE_PARAMS, GrowthParams, Params
from bmcp._solver.report import Reporter
from bmcp._solver.state.evidence import NO_BOUND
from bmcp._solver.state.incumbent import Incumbent
from bmcp._solver.state.request import Means
from tests.support import never

OBJECTIVES = ["span", "changes", "unserved", "channels"]


def channel_pairs(u, own, v, other):
    return itertools.combinations(own, 2) if u == v else itertools.product(own, other)


def is_named(distance, distances):
    """`distances` is a list, or text such as "mod 3"."""
    if isinstance(distances, str):
        return distance % int(distances.removeprefix("mod")) == 0
    return distance in distances


@dataclass
class Network:
    """Plain data, which the brute force reads without any of bmcp. Cells count from 0."""

    matrix: list
    demands: list
    allowed: dict = field(default_factory=dict)
    blocked: dict = field(default_factory=dict)
    fixed: dict = field(default_factory=dict)
    duplex: list = field(default_factory=list)
    conflicts: list = field(default_factory=list)
    current: dict = field(default_factory=dict)
    top: int = 0  # of the band, for the objectives other than the span
    differences: list = field(default_factory=list)
    further: dict = field(default_factory=dict)  # rules on many cells at once, by their kind's key
    keeps_further: Callable = lambda plan: True  # it takes a plan of some cells

    @cached_property
    def instance(self):
        plain = bmcp.Instance.from_matrix(
            self.matrix, self.demands, labels=range(len(self.demands))
        )
        rules = ("allowed", "blocked", "fixed", "duplex", "conflicts", "differences")
        return plain.restrict(**{rule: getattr(self, rule) for rule in rules}, **self.further)

    def arguments(self, objective):
        if objective == "span":
            return {}
        current = {"current": self.current} if objective == "changes" else {}
        return {"objective": objective, "max_span": self.top, **current}

    def choices(self, v, top, partial):
        """Every set of channels that the cell could have if it were alone."""
        listed = self.allowed.get(v, range(1, top + 1))
        usable = [c for c in sorted(listed) if c <= top and c not in self.blocked.get(v, ())]
        return [
            own
            for size in range(self.demands[v], -1 if partial else self.demands[v] - 1, -1)
            for own in itertools.combinations(usable, size)
            if set(self.fixed.get(v, ())) <= set(own)
            and all(b - a >= self.matrix[v][v] for a, b in itertools.pairwise(own))
            and not any(p == q == v and a in own and b in own for p, a, q, b in self.conflicts)
            and self.keeps_differences(v, own, v, own)
        ]

    def keeps_differences(self, u, own, v, other):
        rows = [row[2] for row in self.differences if len(row) == 3 and {*row[:2]} == {u, v}]
        pairs = channel_pairs(u, own, v, other) if rows else ()
        return not any(is_named(abs(a - b), distances) for a, b in pairs for distances in rows)

    def agree(self, u, own, v, other):
        if any(abs(a - b) < self.matrix[u][v] for a in own for b in other):
            return False
        for p, q, k in self.duplex:
            if (
                {p, q} == {u, v}
                and (own or other)
                and not (own and other and abs(own[0] - other[0]) == k)
            ):
                return False
        plan = {u: own, v: other}
        return self.keeps_differences(u, own, v, other) and not any(
            {p, q} == {u, v} and a in plan[p] and b in plan[q] for p, a, q, b in self.conflicts
        )

    def value(self, plan, objective):
        """Of a plan of some cells; it can only grow with more."""
        if objective == "changes":
            return sum(len(set(self.current.get(v, ())) - set(own)) for v, own in plan.items())
        if objective == "unserved":
            return sum(self.demands[v] - len(own) for v, own in plan.items())
        used = {channel for own in plan.values() for channel in own}
        return len(used) if objective == "channels" else max(used, default=0)

    def optimum(self, objective="span", cells=None, top=None):
        """None if there is no plan. For the span, endless lists go far enough for these
        networks."""
        cells = list(range(len(self.demands)) if cells is None else cells)
        if top is None:
            top = self.top if objective != "span" else self.top + 5 * sum(self.demands) + 5
        best = None

        def extend(plan, options):
            nonlocal best
            if best is not None and self.value(plan, objective) >= best:
                return
            if not self.keeps_further(plan):
                return
            if not options:
                best = self.value(plan, objective)
                return
            v = min(options, key=lambda cell: len(options[cell]))
            for own in options[v]:
                if best is None or self.value({**plan, v: own}, objective) < best:
                    rest = {
                        u: [o for o in others if self.agree(v, own, u, o)]
                        for u, others in options.items()
                        if u != v
                    }
                    extend({**plan, v: own}, rest)

        choices = {v: self.choices(v, top, objective == "unserved") for v in cells}
        extend(
            {},
            {
                v: sorted(own, key=lambda o: self.value({v: o}, objective))
                for v, own in choices.items()
            },
        )
        return best

    def is_valid(self, colors, objective="span"):
        top = 10**9 if objective == "span" else self.top
        top = min(top, max((c for own in colors.values() for c in own), default=0))
        return (
            self.keeps_further(colors)
            and all(colors[v] in self.choices(v, top, objective == "unserved") for v in colors)
            and all(
                self.agree(u, colors[u], v, colors[v]) for u, v in itertools.combinations(colors, 2)
            )
        )


def random_network(seed, pair_rules=True):
    """Some lists start at 0, lie on a grid or far up, and some are endless."""
    rng = random.Random(seed)
    size, step = rng.randint(1, 5), rng.choice([1, 1, 1, 1, 5])
    first = rng.choice([0, 1, 1, 3]) if step == 1 else rng.choice([0, 470])
    band = list(range(first, first + step * rng.randint(4, 11), step))
    longest, density = rng.choice([1, 2, 3]) * step, rng.choice([0.5, 0.8, 1])
    matrix = [[0] * size for _ in range(size)]
    for u, v in itertools.combinations_with_replacement(range(size), 2):
        if u == v or rng.random() < density:
            matrix[u][v] = matrix[v][u] = rng.randint(1, longest)
    demands = [rng.choice([0, 1, 1, 1, 1, 2, 2, 3]) for _ in range(size)]
    while sum(demands) > 7:
        demands[demands.index(max(demands))] -= 1
    network = Network(matrix, demands, top=band[-1] - rng.choice([0, 0, 1]))
    is_shared = rng.random() < 0.3
    for v in range(size):
        if step > 1 or demands[v] > 2 or rng.random() < 0.8:
            network.allowed[v] = [c for c in band if is_shared or rng.random() < 0.8]
        if rng.random() < 0.3 and not is_shared:
            network.blocked[v] = rng.sample(band, 2)
        if rng.random() < 0.15 and (demands[v] or rng.random() < 0.1):
            network.fixed[v] = rng.sample(band, rng.choice([1, 1, 1, 1, 2]))
        network.current[v] = rng.sample(band, max(0, demands[v] + rng.choice([-1, 0, 0, 0, 1])))
    singles = [v for v in range(size) if demands[v] == 1]
    for _ in range(rng.choice([0, 0, 1, 1, 2]) if pair_rules and len(singles) > 1 else 0):
        network.duplex.append((*rng.sample(singles, 2), step * rng.choice([0, 1, 2, 3, 3, 4])))
    for _ in range(rng.choice([0, 0, 2, 8]) if pair_rules else 0):
        network.conflicts.append(
            (rng.randrange(size), rng.choice(band), rng.randrange(size), rng.choice(band))
        )
    if pair_rules and size > 1 and rng.random() < 0.2:  # conflicts that amount to a separation
        u, v = rng.sample(range(size), 2)
        network.conflicts += [(u, c, v, c) for c in band if rng.random() < 0.95]
    return network


def with_differences(network, seed, costs=()):
    """Add some differences, of which about half get one of these costs."""
    rng, size = random.Random(-seed), len(network.demands)
    step = 5 if network.matrix[0][0] % 5 == 0 else 1
    for _ in range(rng.randint(1, 4)):
        listed = [step * distance for distance in rng.sample(range(7), rng.randint(1, 3))]
        distances = rng.choice([listed, f"mod {step * rng.randint(2, 4)}"])
        cost = [rng.choice(costs)] if costs and rng.random() < 0.7 else []
        network.differences.append((rng.randrange(size), rng.randrange(size), distances, *cost))
    return network


def solve_with(engines, problem, **options):
    token = ACTIVE_PARAMS.set(Params(engines=frozenset({*engines, "feasibility"})))
    try:
        return bmcp.solve_fast(problem, **options)
    finally:
        ACTIVE_PARAMS.reset(token)


def board_for(network, objective, params=Params()):  # noqa: B008 (it is immutable)
    return board_of(
        network.instance, params, **{"objective": objective, **network.arguments(objective)}
    )


def board_of(instance, params=Params(), *, objective, max_span=None, current=None, **more):  # noqa: B008
    instance, request = posed(instance, objective, max_span, current, **more)
    rules, means = (
        instance._rules or Rules.none(len(instance)),
        Means(never(), 1, 0, True, math.inf, params),
    )
    return first_board(instance._graph, rules, request, Incumbent(NO_BOUND, None), means)


def run_engine(network, objective, engine, slices=12):
    """What one engine has reached after some slices of work."""
    engines = {engine, "prices"} if engine == "relaxation" else {engine}
    params = Params(
        engines=frozenset({*engines, "feasibility"}),
        growth=GrowthParams(repair_seconds=1e-4, annealing_seconds=1e-4),
    )
    board = board_for(network, objective, params)
    spent = 0
    for cost in itertools.islice(auto.slices(auto_listed.on_listed_band(board)), 20 * slices):
        if (spent := spent + cost) > slices / 1000:
            break
    reporter = Reporter(network.instance, board.request, "auto", True, 0)
    return reporter.result(board.incumbent.snapshot)
