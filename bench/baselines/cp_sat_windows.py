"""CP-SAT with a good model for networks: a Boolean for each cell and channel, and at most one of
them true in each window of channels over a clique. It always runs 8 workers, as it is built to."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from ortools.sat.python import cp_model

from bmcp import Instance, Result

from .network_run import NetworkBaseline

_WORKERS = 8


def solve(instance: Instance, **options: Any) -> Result:
    run = NetworkBaseline(instance, **options)
    if run.incumbent.answered:
        return run.result()
    model = cp_model.CpModel()
    x = {placement: model.new_bool_var("") for placement in run.placements()}
    _add_demands(model, x, run)
    _add_windows(model, x, run)
    for u, p, v, q in run.conflicts():
        model.add_at_most_one(x[u, p], x[v, q])
    for placement, others in run.partner_options():
        model.add_bool_or(~x[placement], *(x[other] for other in others))
    model.minimize(_objective(model, x, run))
    if run.board.plan is not None:
        hinted = set(zip(run.band.owners.tolist(), run.board.plan.tolist(), strict=True))
        for placement, variable in x.items():
            model.add_hint(variable, placement in hinted)

    class Reporter(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            run.offer_plan(
                placement for placement, variable in x.items() if self.boolean_value(variable)
            )
            if run.incumbent.answered:
                self.stop_search()

    for presolve in (True, False):  # its presolve has been seen to refuse a feasible model
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = run.seconds_left
        solver.parameters.num_workers = _WORKERS
        solver.parameters.cp_model_presolve = presolve
        solver.best_bound_callback = run.offer_bound
        if (status := solver.solve(model, Reporter())) != cp_model.INFEASIBLE:
            break
    if status != cp_model.UNKNOWN:
        run.offer_bound(math.inf if status == cp_model.INFEASIBLE else solver.best_objective_bound)
    return run.result()


def _add_demands(model: Any, x: dict[tuple[int, int], Any], run: NetworkBaseline) -> None:
    by_cell = defaultdict(list)
    for (v, _), variable in x.items():
        by_cell[v].append(variable)
    for v in run.board.needy.tolist():
        demand = int(run.band.graph.demands[v])
        is_optional = run.objective == "unserved" and not run.band.is_required[v]
        model.add_linear_constraint(
            cp_model.LinearExpr.sum(by_cell[v]), 0 if is_optional else demand, demand
        )


def _cliques(run: NetworkBaseline) -> Iterator[tuple[int, list[int]]]:
    """(separation, cells): greedy cliques that together cover every edge at its own separation."""
    band, covered = run.band, set()
    needy = set(run.board.needy.tolist())
    for u, v, separation in band.graph.edges.tolist():
        if (u, v) not in covered and {u, v} <= needy:
            clique = [u, v]
            common = needy.intersection(run.board.neighbors(u), run.board.neighbors(v))
            for w in sorted(common, key=lambda w: -band.graph.demands[w]):
                if all(run.board.neighbors(w).get(member, 0) >= separation for member in clique):
                    clique.append(w)
            covered.update(
                (a, b)
                for a in clique
                for b in clique
                if run.board.neighbors(a).get(b) == separation
            )
            yield separation, clique
    yield from ((int(band.graph.cosite[v]), [v]) for v in needy if band.graph.demands[v] > 1)


def _add_windows(model: Any, x: dict[tuple[int, int], Any], run: NetworkBaseline) -> None:
    band, occupied = run.band, {}

    def terms(v: int, first: int, end: int, separation: int) -> list[Any]:
        own = [x[v, p] for p in range(first, end) if (v, p) in x]
        if band.graph.demands[v] == 1 or band.graph.cosite[v] >= separation or len(own) < 2:
            return own
        if (v, first, end) not in occupied:  # the cell may have several channels in the window
            occupied[v, first, end] = model.new_bool_var("")
            for variable in own:
                model.add_implication(variable, occupied[v, first, end])
        return [occupied[v, first, end]]

    for separation, clique in _cliques(run):
        ends = band.channels.searchsorted(band.channels + separation).tolist()
        for first, (before, end) in enumerate(pairwise([0, *ends])):
            if end > before:
                model.add_at_most_one(
                    term for v in clique for term in terms(v, first, end, separation)
                )


def _objective(model: Any, x: dict[tuple[int, int], Any], run: NetworkBaseline) -> Any:
    band, total = run.band, cp_model.LinearExpr.sum
    if run.objective == "unserved":
        return len(band.owners) - total(list(x.values()))
    if run.objective == "changes":
        return run.board.base_value + total(
            [~variable for key, variable in x.items() if band.is_current[key]]
        )
    used = [model.new_bool_var("") for _ in band.channels]
    for (_, position), variable in x.items():
        model.add_implication(variable, used[position])
    if run.objective == "channels":
        return run.board.base_value + total(
            [y for y, free in zip(used, band.is_fixed_channel, strict=True) if not free]
        )
    for lower, higher in pairwise(used):  # here they say "this channel or a higher one"
        model.add_implication(higher, lower)
    return total(
        [
            (b - a) * y
            for (a, b), y in zip(pairwise([0, *band.channels.tolist()]), used, strict=True)
        ]
    )
