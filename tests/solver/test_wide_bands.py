"""Lists of many thousand channels must not cost the answer, the memory or the time limit."""

import math

import numpy as np
import pytest

import bmcp
from bmcp import _core
from bmcp._problem.channel_lists import parse_channels
from bmcp._problem.graph import Graph
from bmcp._problem.rules import Palette
from bmcp._sat.native import native
from tests.support import CASES


def test_cells_with_disjoint_lists_need_a_channel_each():
    result = bmcp.solve_fast(CASES / "wide_lists.json", objective="channels", certify=True)
    assert bmcp.check(CASES / "wide_lists.json", result).verified_lower_bound == result.value == 2


def formula_of_one_cell(width, stop):
    one = np.ones(1, dtype=np.int64)
    problem, none = native(Graph(one, one.copy(), np.zeros((0, 3), np.int64))), np.zeros(0)
    network = _core.Network(problem, np.arange(width), np.ones(width), none, none, [False], none)
    return _core.NetworkFormula(
        network, [0], [False], width, _core.Counted.CHANNELS, np.arange(width), stop
    )


def test_a_counter_is_refused_if_it_is_huge_and_yields_to_the_stop():
    stop = _core.Stop(math.inf)
    formula = formula_of_one_cell(6000, stop)
    with pytest.raises(_core.TooLarge):
        formula.at_least(range(1, 6001), 5999)
    stop.request()
    with pytest.raises(_core.Stopped):
        formula.at_least(range(1, 1001), 999)


def test_many_long_ranges_are_listed_from_the_lowest():
    text = " ".join(f"{start}-{start + 10**6}/7" for start in range(0, 50_000, 1000))
    every = sorted({c for start in range(0, 50_000, 1000) for c in range(start, 60_000, 7)})
    found = Palette(parse_channels(text, "")).channels(10**9, 3000, bottom=500)
    assert found.tolist() == [channel for channel in every if channel >= 500][:3000]


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("wide_lists_7_cells", {"objective": "channels", "max_span": 275_000}),
        ("many_ranges", {"objective": "changes", "current": CASES / "many_ranges_current.csv"}),
    ],
)
def test_a_limit_ends_a_run_that_cannot_finish(name, arguments):
    result = bmcp.solve_fast(CASES / f"{name}.json", time_limit=0.2, **arguments)
    assert bmcp.check(CASES / f"{name}.json", result).valid


@pytest.mark.parametrize("initial", [None, CASES / "fine_raster_plan.csv"])
def test_a_fine_raster_is_thinned_over_the_whole_band(initial):
    pair = bmcp.read(CASES / "fine_raster.csv", unit="MHz", costs=True)
    pair = pair.restrict(allowed="470-698/0.005")
    result = bmcp.solve_fast(pair, objective="interference", initial=initial)
    assert (result.status, result.value) == ("optimal", 0)


def test_a_fine_raster_serves_from_the_whole_band():
    cell = bmcp.Instance.from_matrix([[20_000]], [5]).restrict(allowed=range(1, 100_000))
    assert bmcp.solve_fast(cell, objective="unserved").value == 0


def test_costs_with_many_digits_are_closed():
    network = bmcp.read(CASES / "long_decimals.csv", costs=True).restrict(allowed=[1, 6, 11])
    result = bmcp.solve_fast(network, objective="interference", certify=True, time_limit=60)
    assert bmcp.check(network, result).verified_lower_bound == result.value


def test_a_clique_that_is_too_large_to_price():
    rng = np.random.default_rng(0)
    town = rng.uniform(0, 0.7, (90, 2)).tolist()  # no two are 1 apart
    sites = bmcp.Instance.from_sites([*rng.uniform(2, 30, (600, 2)).tolist(), *town], {1: 1})
    result = bmcp.solve_fast(sites, certify=True, time_limit=60)
    assert (bmcp.check(sites, result).verified_lower_bound, result.lower_bound_source) == (
        90,
        "clique",
    )
