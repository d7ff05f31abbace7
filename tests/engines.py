"""Runs single engines of `auto`."""

import math
import random

from bmcp import _core
from bmcp._problem.verify import verify_array
from bmcp._sat.native import native
from bmcp._solver.bounds.prices import SubsetPricer
from bmcp._solver.methods import auto
from bmcp._solver.params import Params, SubsetParams, TightParams
from bmcp._solver.plans.greedy import greedy_coloring
from bmcp._solver.report import Reporter
from bmcp._solver.state.incumbent import Incumbent
from bmcp._solver.state.pieces import Decomposition
from bmcp._solver.state.request import Means, Request
from tests.support import (
    finish,
    never,
)

LOWER_ENGINES = ["prices", "sets", "growth", "sat"]


def run_alone(instance, engine, certify=False):
    """For the engines that end by themselves."""
    return _run(instance, Params(engines={engine}), certify)


def run_tight(instance, subset_size=2):
    """With prices on small subsets alone, so that the tight graphs have the rest to prove, and
    with so little patience that the engine soon ends."""
    tight = TightParams(
        first_patience=0.05,
        last_patience=0.06,
        rerouting_seconds=0.01,
        least_gain=math.inf,
        repair_seconds=0.005,
    )
    params = Params(
        engines={"prices", "tight"}, subsets=SubsetParams(max_size=subset_size), tight=tight
    )
    return _run(instance, params, certify=True)


def _run(instance, params, certify):
    incumbent = Incumbent.of_coloring(greedy_coloring(instance._graph, never()), None)
    means = Means(never(), 1, 0, certify, math.inf, params)
    auto.run(auto.on_empty_band(instance._graph, incumbent, means), 1)
    return Reporter(instance, Request(), "auto", True, 0).result(incumbent.snapshot)


def run_slices(instance, engine, goal, slices):
    """For the engines that never give up: their best coloring after some slices of work."""
    incumbent = Incumbent.of_coloring(greedy_coloring(instance._graph, never()), goal)
    whole, engines = Decomposition(instance._graph, incumbent, Means.unlimited()), {}
    for _ in range(slices):
        if (piece := whole.widest_piece()) is None:
            break
        next(engines.setdefault(piece, engine(piece, 1)), None)
    return verify_array(instance, incumbent.snapshot.coloring)


def search_core(instance, target, width, subsets, seed=0):
    graph, rng, tables = instance._graph, random.Random(seed), []
    for vertices in subsets:
        pricer = SubsetPricer(graph, vertices, 10**5, 10**4, never())
        if not pricer.usable:
            continue
        found = [finish(pricer.solve([rng.random() for _ in vertices])) for _ in range(4)]
        # Some tables are full from the start, and must then fall back soundly.
        table = _core.PriceTable(pricer.automaton, 60, rng.choice([0, 10**8]))
        table.add_block(
            [[p * 60 // prices.scale for p in prices.prices] for prices in found], never()
        )
        tables.append(table)
    search = _core.CoreSearch(native(graph), range(len(graph)), tables, target, width, seed)
    assert search.advance(10**15, never())
    return search
