"""The engines for rules give the same answer and work on every version of the kernels."""

import numpy as np
import pytest

import bmcp
from bench.costed import generated_network, radio_links
from bmcp import _core
from bmcp._problem.generate import geometric
from bmcp._problem.verify import verify_array
from bmcp._sat.native import native
from bmcp._solver.bounds.cost_search import Search, Subproblem
from bmcp._solver.plans.carriers import Carriers
from bmcp._solver.plans.cost_models import CostModels
from tests.networks import board_of
from tests.support import finish, never

GRAPH = geometric(21, "a", 4)._graph
USABLE, CURRENT = 1, 2


def gappy_network(graph, width):
    """Build a band with gaps, forbidden channels, a current plan and some conflicts."""
    rng = np.random.default_rng(1)
    shape = len(graph), width
    channels = np.cumsum(rng.choice([1, 1, 1, 1, 2, 7], width))
    usable = rng.random(shape) < 0.85
    current = usable & (rng.random(shape) < 0.1)
    flags = (USABLE * usable + CURRENT * current).astype(np.uint8)
    vertices = rng.integers(len(graph), size=100)
    positions = rng.integers(width, size=(2, 100))
    conflicts = np.column_stack([vertices, positions[0], (vertices + 1) % len(graph), positions[1]])
    no_duplex, none_required = np.empty((0, 3), np.int64), np.zeros(len(graph), bool)
    return _core.Network(native(graph), channels, flags, no_duplex, conflicts, none_required, [])


def common_answer(compute):
    """Run `compute` on each version of the kernels, and return the answer that all must give."""
    names = _core.available_kernels()
    answers = {}
    try:
        for name in names:
            _core.use_kernels(name)
            answers[name] = compute()
    finally:
        _core.use_kernels(names[-1])
    assert len(names) >= 2
    assert answers == dict.fromkeys(names, answers["scalar"])
    return answers["scalar"]


def priced_walks(network, vertices, width):
    """Build the walks of these vertices, with a different price vector in each lane."""
    walks = _core.BandWalks(network, vertices, width, 10**5, never())
    prices = np.random.default_rng(2).integers(1, 100, (16, len(vertices)))
    walks.set_vectors(prices.tolist(), 10**5, never())
    return walks


# A row of costs ends on the edge of a vector at one width, and inside a vector at the others.
@pytest.mark.parametrize("width", [32, 37, 47])
@pytest.mark.parametrize("charge", ["NOTHING", "UNSERVED", "CHANGES"])
def test_network_repair(charge, width):
    network = gappy_network(GRAPH, width)

    def repair():
        search = _core.NetworkRepair(network, getattr(_core.Charge, charge), 1)
        search.run(0, 2 * 10**6, never())
        search.set_open(np.arange(width) < width - 3)
        search.run(0, 2 * 10**6, never())
        return search.plan().tolist(), search.num_charged, search.work, search.trouble().tolist()

    *_, trouble = common_answer(repair)
    assert any(trouble)  # so the search has met local minima and changed its weights


@pytest.mark.parametrize("reach", [1, 7])
def test_cost_annealing(reach):
    """The costs in its tables must stay those of its plan, through every chain of moves."""
    plain = generated_network(60, 400)
    wide = [(v, v + 3, reach, 0.01) for v in range(27)]
    instance = plain.restrict(
        blocked=range(12, 30, 3), soft_separations=wide, conflicts=[(0, 1, 9, 2), (3, 4, 3, 40)]
    )
    board = board_of(instance, objective="interference")
    models = CostModels(board)
    assert models.unit == 1

    def anneal():
        model = models.model_for(board.plan, firm_above=300_000)
        search = _core.CostAnnealing(model, board.plan, (20, 8, 2, 25), 1)
        offset = board.best - search.cost
        for temperature in (100_000, 10_000, 1000):
            search.run(temperature, 10**6, never())
        coloring = board.band.coloring_of(search.best_plan())
        verify_array(instance, coloring)
        assert board.value_of(coloring) == offset + search.best_cost < board.best
        return coloring.tolist(), search.work

    common_answer(anneal)


def test_shifting_costs():
    board = board_of(radio_links(8, seed=1), objective="interference")
    problem = Subproblem(board, board.groups.of(range(8)), board.plan)

    def search():
        own = Search(problem, problem.present, board.params.cost_bounds.for_proving)
        finish(own.slices())
        return own.excess, own.part().details["steps"].tolist()

    assert common_answer(search)[0] > 0


def test_band_walks():
    network = gappy_network(GRAPH, 60)

    def price():
        walks = priced_walks(network, range(6), 60)
        gains, counts = walks.best_walk([3, 1, 4, 1, 5, 9], 50)
        return gains.tolist(), counts, walks.num_states, walks.work

    gains, *_ = common_answer(price)
    assert gains[-1] > 0


def searched(core, subsets, width, spare, beam):
    """Return the plan, the verdict and the pruning vectors that all versions agree on."""
    network = gappy_network(GRAPH, width)

    def schedule():
        tables = [priced_walks(network, subset, width) for subset in subsets]
        search = _core.BandSearch(network, core, tables, 50, width, spare, beam, 1)
        assert search.advance(10**15, never())
        return search.plan().tolist(), search.is_refuted, search.pruning_vectors(), search.work

    return common_answer(schedule)[:3]


@pytest.mark.parametrize(("width", "spare"), [(150, 0), (70, 30)])
def test_band_search_ranks_states_alike(width, spare):
    subsets = range(6), range(6, 12), range(12, 18)
    plan, _, _ = searched(range(18), subsets, width, spare, beam=30)
    assert plan


def test_band_search_refutes_by_the_same_prices():
    clique = [3, 8, 11, 16, 19]
    _, is_refuted, [pruners] = searched(clique, [clique], width=96, spare=0, beam=10**4)
    assert is_refuted
    assert pruners.bit_count() > 1


def test_carrier_search():
    mix = {"sources": [1], "spacing": {"2T3O": 3, "2T5O": 1, "3T3O": 2}, "filter": 200}
    instance = bmcp.Instance.from_matrix([[4]], [25]).restrict(allowed="1-301", intermod=[mix])

    def search():
        board = board_of(instance, objective="unserved")
        carriers = Carriers(board, seed=1)
        carriers.start_from(board.band.empty_plan())
        return list(carriers.advance(0.003)), board.plan.tolist(), board.best

    assert 0 < common_answer(search)[-1] < 16
