"""A plain PySAT model for the span of a network: a variable for each cell and channel, a clause for
each pair that is too close, and a descent. It cannot be interrupted: the campaign ends the
process."""

import math
from collections import defaultdict
from typing import Any

from pysat.card import CardEnc
from pysat.solvers import Solver

from bmcp import Instance, Result

from .network_run import NetworkBaseline


def solve(instance: Instance, **options: Any) -> Result:
    run = NetworkBaseline(instance, **options)
    band = run.band
    x = {placement: number for number, placement in enumerate(run.placements(), 1)}
    own = defaultdict(list)  # (channel, variable)
    for (v, position), variable in x.items():
        own[v].append((int(band.channels[position]), variable))
    with Solver(name="cadical300") as solver:
        top_variable = len(x)
        for v in run.board.needy.tolist():
            variables, demand = [variable for _, variable in own[v]], int(band.graph.demands[v])
            if demand > len(variables):
                run.offer_bound(math.inf)
                return run.result()
            exactly = CardEnc.equals(variables, demand, top_variable)
            top_variable = max(top_variable, exactly.nv)
            solver.append_formula(exactly.clauses)
        loops = [[v, v, cosite] for v, cosite in enumerate(band.graph.cosite.tolist())]
        for u, v, separation in band.whole.edges.tolist() + loops:
            solver.append_formula(
                [-p, -q] for a, p in own[u] for b, q in own[v] if abs(a - b) < separation and p < q
            )
        solver.append_formula([-x[u, p], -x[v, q]] for u, p, v, q in run.conflicts())
        solver.append_formula(
            [-x[one], *(x[other] for other in others)] for one, others in run.partner_options()
        )

        while not run.incumbent.answered and run.seconds_left:
            best = run.incumbent.value
            solver.append_formula(
                [-variable]
                for pairs in own.values()
                for channel, variable in pairs
                if channel >= best
            )
            if solver.solve():
                true = set(solver.get_model())
                run.offer_plan(placement for placement, variable in x.items() if variable in true)
            elif run.seconds_left:
                run.offer_bound(best)
    return run.result()
