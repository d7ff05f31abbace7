"""Eviction by itself, against brute force."""

import itertools

import pytest

from bmcp import _core
from bmcp._solver.plans.eviction import evict
from bmcp._solver.report import Reporter
from tests.networks import Network, board_for, random_network
from tests.support import never


def evicted(network, objective, seed):
    """The result of eviction alone. The reporter verifies its plan."""
    board = board_for(network, objective)
    best = network.optimum(objective)
    board.incumbent.floor = best or 0  # so that it stops there
    for _ in itertools.islice(evict(board, seed), 2 if best is None else 60):
        pass
    reporter = Reporter(network.instance, board.request, "auto", True, 0)
    return reporter.result(board.incumbent.snapshot), best


@pytest.mark.parametrize("objective", ["span", "changes", "unserved"])
def test_it_finds_the_optimum_of_small_networks(objective):
    solved = 0
    for seed in range(300):
        network = random_network(seed)
        network.duplex.clear()
        result, best = evicted(network, objective, seed)
        assert result.value == best, seed
        if best is not None:
            assert network.is_valid(result.colors, objective), seed
            solved += 1
    assert solved > 100


def test_its_memory_is_not_underrated_where_the_band_has_a_gap():
    """Each of the 21 channels of each cell rules out up to three of the other cell."""
    channels = [*range(1, 11), 50, *range(100, 110)]
    network = Network([[1, 2], [2, 1]], [1, 1], allowed={0: channels, 1: channels}, top=109)
    listed = board_for(network, "unserved").band.network
    assert _core.Eviction.max_bytes(listed) == 2 * (21 * 20 + (28 + 1 + 28) * 4)


def test_it_refuses_duplex_rules():
    board = board_for(Network([[1, 1], [1, 1]], [1, 1], duplex=[(0, 1, 2)]), "span")
    with pytest.raises(ValueError, match="duplex"):
        _core.Eviction(board.band.network, board.charge, 0, never())


def test_it_still_finds_a_plan_after_its_weights_have_been_halved():
    """Three cells that exclude each other chase two channels, until a third is opened."""
    board = board_for(Network([[1] * 3] * 3, [1] * 3, top=3), "unserved")
    eviction = _core.Eviction(board.band.network, board.charge, 0, never())
    eviction.aim(2, 0)
    assert not eviction.run(2 * 10**9, never())
    eviction.aim(3, 0)
    assert eviction.run(10**5, never())
    assert sorted(eviction.plan()) == [0, 1, 2]
