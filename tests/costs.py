"""Small networks with every rule and every cost, and a brute force for their interference."""

import itertools
import random
from dataclasses import dataclass, field, fields, replace
from decimal import Decimal
from functools import cache, cached_property

from bmcp._solver.cost_params import SemidefiniteParams
from bmcp._solver.methods import auto, auto_listed
from bmcp._solver.params import Params
from bmcp._solver.report import Reporter
from tests.networks import Network, board_of, channel_pairs, is_named, random_network

SCALES = [
    [1, 2, 3, 10],
    [1, 10, 1000, 10**6],
    [Decimal(text) for text in ("0.1", "0.25", "0.7", "1.5")],
    [Decimal(text) for text in ("0.000000000001", "0.123456789012", "3.000000000007", "20")],
]


@dataclass
class CostedNetwork(Network):
    soft: list = field(default_factory=list)
    channel_costs: dict = field(default_factory=dict)
    move_costs: dict = field(default_factory=dict)
    tolerate: Decimal | None = None
    max_moves: int | None = None

    @cached_property
    def instance(self):
        return Network.instance.func(self).restrict(
            soft_separations=self.soft, channel_costs=self.channel_costs, move_cost=self.move_costs
        )

    def arguments(self, objective="interference"):
        question = {"max_span": self.top, "current": self.current, "tolerate": self.tolerate}
        budget = {} if self.max_moves is None else {"max_moves": self.max_moves}
        return {"objective": objective, **question, **budget}

    def pair_costs(self, u, own, v, other):
        """What each pair of a channel of u and a channel of v costs."""
        rows = [(distance, cost) for p, q, distance, cost in self.soft if {p, q} == {u, v}]
        named = [row[2:] for row in self.differences if len(row) == 4 and {*row[:2]} == {u, v}]
        return [
            sum(cost for distance, cost in rows if abs(a - b) < distance)
            + sum(cost for distances, cost in named if is_named(abs(a - b), distances))
            for a, b in channel_pairs(u, own, v, other)
        ]

    @cached_property
    def pair_total(self):
        """The brute force asks for the same pairs again and again."""
        return cache(lambda *placed: sum(self.pair_costs(*placed)))

    def tolerates(self, *placed):
        return self.tolerate is None or max(self.pair_costs(*placed), default=0) <= self.tolerate

    def choices(self, v, top, partial):
        return [own for own in super().choices(v, top, partial) if self.tolerates(v, own, v, own)]

    def agree(self, u, own, v, other):
        return super().agree(u, own, v, other) and self.tolerates(u, own, v, other)

    def changes(self, plan):
        return super().value(plan, "changes")

    def load(self, v, plan):
        pairs = sum(self.pair_total(u, tuple(plan[u]), v, tuple(plan[v])) for u in plan)
        return pairs + sum(self.channel_costs.get(v, {}).get(channel, 0) for channel in plan[v])

    def value(self, plan, objective="interference"):
        if objective == "worst":
            return max((self.load(v, plan) for v in plan), default=0)
        cells = itertools.combinations_with_replacement(plan, 2)
        total = sum(self.pair_total(u, tuple(plan[u]), v, tuple(plan[v])) for u, v in cells)
        for v, own in plan.items():
            total += sum(self.channel_costs.get(v, {}).get(channel, 0) for channel in own)
            total += self.move_costs.get(v, 0) * len(set(self.current.get(v, ())) - set(own))
        return total

    def optimum_without_pairs(self):
        """What the cells cost each by itself. It is the floor unless channels are fixed."""
        alone = replace(self, soft=[])
        return sum(alone.optimum("interference", [v]) for v in range(len(self.demands)))


def random_costed_network(seed):
    """Most separations are soft, so that most networks have a plan."""
    rng, plain = random.Random(seed), random_network(seed)
    network = CostedNetwork(**{own.name: getattr(plain, own.name) for own in fields(plain)})
    size, scale = len(network.demands), rng.choice(SCALES)
    for u, v in itertools.combinations_with_replacement(range(size), 2):
        longest = network.matrix[u][v]
        if longest and rng.random() < 0.8:
            network.matrix[u][v] = network.matrix[v][u] = int(u == v)
        for _ in range(rng.choice([0, 1, 1, 2, 3])):
            distance = rng.randint(1, 2 * longest + 2)
            network.soft.append((*rng.sample([u, v], 2), distance, rng.choice(scale)))
    channels = sorted({c for own in network.current.values() for c in own} | {network.top})
    for v in range(size):
        if rng.random() < 0.4:
            network.channel_costs[v] = {rng.choice(channels): rng.choice(scale) for _ in range(3)}
        if rng.random() < 0.4:
            network.move_costs[v] = rng.choice(scale)
    if rng.random() < 0.25:
        network.tolerate = rng.choice(scale) * rng.choice([1, 2])
    return network


def crowded_network(seed, size=7):
    """More transmitters than channels, with co-channel costs between most of them."""
    rng = random.Random(seed)
    size, top, scale = rng.randint(3, size), rng.randint(2, 3), rng.choice(SCALES)
    matrix = [[int(u == v) for v in range(size)] for u in range(size)]
    matrix[0][1] = matrix[1][0] = int(rng.random() < 0.3)
    demands = [rng.choice([1, 1, 2]) if seed % 4 else 1 for _ in range(size)]
    pairs = itertools.combinations(range(size), 2)
    soft = [
        (u, v, rng.choice([1] * 9 + [2]), rng.choice(scale)) for u, v in pairs if rng.random() < 0.9
    ]
    return CostedNetwork(matrix, demands, top=top, soft=soft)


def adjacent_network(seed):
    """Most costs also apply on adjacent channels, and the band may have a gap and a raster."""
    rng = random.Random(seed)
    size, step, scale = rng.randint(2, 4), rng.choice([1, 1, 3]), rng.choice(SCALES)
    channels = sorted(rng.sample(range(1, 6), rng.randint(3, 5)))
    matrix = [[0] * size for _ in range(size)]
    soft = []
    for u, v in itertools.combinations_with_replacement(range(size), 2):
        matrix[u][v] = matrix[v][u] = step * rng.choice([u == v, u == v, u == v, 1, 2])
        soft += [(u, v, reach * step, rng.choice(scale)) for reach in (1, 2) if rng.random() < 0.9]
    demands = [rng.choice([1, 1, 2]) for _ in range(size)]
    allowed = {v: [step * channel for channel in channels] for v in range(size)}
    return CostedNetwork(matrix, demands, allowed=allowed, top=5 * step, soft=soft)


def run_engines(network, engines, seconds=0.03, objective="interference"):
    """What these engines have reached after some nominal work."""
    params = Params(
        engines=frozenset({*engines, "feasibility"}),
        semidefinite=SemidefiniteParams(steps_per_round=100),
    )
    board = board_of(network.instance, params, **network.arguments(objective))
    for cost in auto.slices(auto_listed.on_listed_band(board)):
        if (seconds := seconds - cost) < 0:
            break
    return Reporter(network.instance, board.request, "auto", True, 0).result(
        board.incumbent.snapshot
    )


@cache
def crowded_case(seed):
    network = crowded_network(seed)
    return network, network.optimum("interference")


@cache
def costed_case(seed):
    network = random_costed_network(seed)
    return network, network.optimum("interference")


@cache
def adjacent_case(seed):
    network = adjacent_network(seed)
    return network, network.optimum("interference")
