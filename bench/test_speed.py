"""pytest-benchmark cases. Each does a fixed amount of work on a generated instance."""

import math
import random

import numpy as np
import pytest

import bmcp
from bmcp import _core
from bmcp._problem.generate import PHILADELPHIA_DEMANDS, geometric, hexagonal, philadelphia_centres
from bmcp._sat.native import native
from bmcp._solver.arguments import posed
from bmcp._solver.bounds.clique import clique_bound
from bmcp._solver.bounds.prices import SubsetPricer
from bmcp._solver.methods.listing import first_board
from bmcp._solver.plans.cost_models import CostModels
from bmcp._solver.plans.greedy import greedy_coloring
from bmcp._solver.state.evidence import NO_BOUND
from bmcp._solver.state.incumbent import Incumbent
from bmcp._solver.state.request import Means
from bmcp._solver.state.work import finish

from .costed import generated_network

NEVER = _core.Stop(math.inf)
DENSE = geometric(80, "a", 1)._graph
CLIQUE = tuple(_core.heavy_cliques(native(DENSE), 0, len(DENSE), 1, NEVER)[0][1])
CORE = tuple(
    sorted(sorted(range(80), key=lambda v: -sum(DENSE.separation(u, v) for u in CLIQUE))[:20])
)

WIDTH = 120  # too few positions for DENSE, so that repair never ends early


@pytest.fixture
def measure(benchmark):
    return lambda work: benchmark.pedantic(work, rounds=3)


@pytest.fixture(params=_core.available_kernels())
def kernels(request):
    _core.use_kernels(request.param)
    yield
    _core.use_kernels(_core.available_kernels()[-1])


@pytest.fixture(scope="module")
def priced_core():
    pricer, rng = SubsetPricer(DENSE, CORE, 10, 10**6, NEVER), random.Random(1)
    demands = DENSE.demands[list(CORE)].tolist()
    best = finish(pricer.solve(demands), NEVER)
    found = [
        best,
        *(finish(pricer.solve([w * rng.random() for w in demands]), NEVER) for _ in range(15)),
    ]
    return pricer, best.bound, [[p * 5040 // best.scale for p in prices.prices] for prices in found]


@pytest.fixture(scope="module")
def network():
    """DENSE on a band with gaps, where each cell is forbidden a tenth of the channels."""
    rng = np.random.default_rng(1)
    channels = np.cumsum(rng.choice([1, 1, 1, 1, 2, 7], WIDTH))
    usable = (rng.random((len(DENSE), WIDTH)) < 0.9).astype(np.uint8)
    no_rules, none_required = np.empty(0, np.int64), np.zeros(len(DENSE), bool)
    return _core.Network(
        native(DENSE), channels, usable, no_rules, no_rules, none_required, no_rules
    )


def priced_walks(network, vertices):
    walks = _core.BandWalks(network, vertices, WIDTH, 10**6, NEVER)
    prices = np.random.default_rng(1).integers(1, 100, (16, len(vertices)))
    walks.set_vectors(prices.tolist(), 10**6, NEVER)
    return walks


def new_table(pricer, vectors, blocks=1):
    table = _core.PriceTable(pricer.automaton, 5040, 10**9)
    for _ in range(blocks):
        table.add_block(vectors, NEVER)
    return table


@pytest.mark.parametrize("edges", [100_000, 1_000_000])
@pytest.mark.parametrize("form", ["dimacs", "edges"])
def test_read(measure, tmp_path, form, edges):
    pairs = ((v // 10 + 1, v // 10 + 2 + v % 10, 1 + v % 9) for v in range(edges))
    header, row = (
        (f"p band {edges // 10 + 11} {edges}\n", "e {} {} {}\n")
        if form == "dimacs"
        else ("from,to,separation\n", "c{},c{},{}\n")
    )
    (path := tmp_path / "instance").write_text(header + "".join(row.format(*p) for p in pairs))
    assert len(measure(lambda: bmcp.read(path))._graph.edges) == edges


def test_clique_bound(measure):
    assert measure(lambda: clique_bound(DENSE, NEVER)).bound > 1


def test_greedy_bound_on_10000_vertices(measure):
    graph = geometric(10_000, constant_density=True)._graph
    assert measure(lambda: greedy_coloring(graph, NEVER)).max() > 1


@pytest.mark.parametrize(
    ("encoding", "size"), [("obe", 35), ("sbe", 16), ("fe", 50), ("window", 70)]
)
def test_encode(benchmark, measure, encoding, size):
    instance = geometric(size, "a", 1)
    clauses = measure(lambda: bmcp.encode(instance, 250, encoding).num_clauses)
    if benchmark.stats:
        benchmark.extra_info["clauses_per_second"] = round(clauses / benchmark.stats["min"])
    assert clauses > 500_000


def test_price_bound(measure):
    demands = DENSE.demands[list(CORE)].tolist()
    assert measure(
        lambda: finish(SubsetPricer(DENSE, CORE, 10, 10**6, NEVER).solve(demands), NEVER)
    )


def test_bellman_ford(measure, kernels, priced_core):
    pricer, _, vectors = priced_core
    assert measure(lambda: new_table(pricer, vectors, blocks=8)).work


def test_core_search(measure, kernels, priced_core):
    _, bound, vectors = priced_core
    table = new_table(SubsetPricer(DENSE, CORE, 10, 10**6, NEVER), vectors, blocks=4)

    def search():
        beam = _core.CoreSearch(native(DENSE), CORE, [table], bound + 3, 200, 1)
        beam.advance(10**15, NEVER)
        return beam.work

    assert measure(search) > 10**6


def test_annealing(measure, priced_core):
    start = np.ones(DENSE.demands[list(CORE)].sum(), dtype=np.int64)

    def anneal():
        annealing = _core.Annealing(native(DENSE), CORE, start, 1)
        return annealing.run(priced_core[1] - 1, 0.1, 10**8, NEVER)

    assert not measure(anneal)


def test_repair(measure, kernels, priced_core):
    too_narrow = priced_core[1] - 1
    assert not measure(lambda: _core.Repair(native(DENSE), too_narrow, False, 1).run(10**8, NEVER))


@pytest.mark.parametrize("charge", ["NOTHING", "UNSERVED"])
def test_network_repair(measure, kernels, network, charge):
    def repair():
        return _core.NetworkRepair(network, getattr(_core.Charge, charge), 1).run(0, 10**8, NEVER)

    assert not measure(repair)


def test_band_walks(measure, network):
    def price():
        walks = priced_walks(network, CORE[:12])
        for first_price in range(10):
            walks.best_walk(range(first_price, first_price + 12), WIDTH)
        return walks.work

    assert measure(price) > 10**7


def test_band_search(measure, kernels, network):
    spare = int(DENSE.demands[list(CORE)].sum()) // 2

    def search():
        # A search adds states to its tables, so each round needs new ones to do the same work.
        tables = [priced_walks(network, CORE[first : first + 5]) for first in (0, 5, 10, 15)]
        beam = _core.BandSearch(network, CORE, tables, 50, WIDTH, spare, 500, 1)
        beam.advance(10**15, NEVER)
        return beam.work

    assert measure(search) > 10**7


@pytest.mark.parametrize(
    ("method", "instance"),
    [
        ("auto", hexagonal(philadelphia_centres(), PHILADELPHIA_DEMANDS["d1"], 7, 2, 5)),
        ("auto", geometric(60, "a", 1)),
        *((encoding, geometric(14, "b", 2)) for encoding in ("obe", "sbe", "fe", "window")),
    ],
    ids=["auto-philadelphia", "auto-dense60", "obe", "sbe", "fe", "window"],
)
def test_solve(measure, method, instance):
    assert measure(lambda: bmcp.solve_fast(instance, method=method, threads=1)).status == "optimal"


@pytest.mark.parametrize("transmitters", [2000, 20_000])
def test_annealing_costs(measure, transmitters):
    """Each transmitter gets the same work, so the times show how a sweep grows with the network."""
    instance = generated_network(transmitters, 100 * transmitters)
    instance, request = posed(instance, "interference", None, None)
    unbounded, means = Incumbent(NO_BOUND, None), Means.unlimited()
    board = first_board(instance._graph, instance._rules, request, unbounded, means)
    models = CostModels(board)
    model, temperature = models.model_for(board.plan, None), models.highest_step() / 500
    search = _core.CostAnnealing(model, board.plan, means.params.costs.chain, 1)
    assert measure(lambda: search.run(temperature, 50_000 * transmitters, NEVER)) > 0
