"""The least interference by CP-SAT, with an integer for each channel that a cell needs and a
Boolean for each soft separation that two of them might break. It takes no conflicts."""

import time
from itertools import combinations, product
from typing import Any

from ortools.sat.python import cp_model

import bmcp

from .toulbar2 import Reached, board_of


def solve(instance: bmcp.Instance, seconds: float, threads: int) -> Reached:
    board, model = board_of(instance), cp_model.CpModel()
    band, terms = board.band, []
    slots: list[list[Any]] = [[] for _ in instance.labels]
    for v in band.owners.tolist():
        channels, costs = (
            own[band.usable[v]].tolist() for own in (band.channels, board.own_costs[v])
        )
        slots[v].append(
            x := model.new_int_var_from_domain(cp_model.Domain.from_values(channels), "")
        )
        if any(costs):
            terms.append(own := model.new_int_var(min(costs), max(costs), ""))
            model.add_allowed_assignments([x, own], list(zip(channels, costs, strict=True)))

    def pairs(u: int, v: int) -> Any:
        return combinations(slots[u], 2) if u == v else product(slots[u], slots[v])

    def keep_apart(x: Any, y: Any, distance: int) -> Any:
        far = cp_model.Domain(1 - distance, distance - 1).complement()
        return model.add_linear_expression_in_domain(x - y, far)

    within_cells = ([v, v, cosite] for v, cosite in enumerate(board.graph.cosite.tolist()))
    for u, v, distance in (*board.graph.edges.tolist(), *within_cells):
        for x, y in pairs(u, v):
            keep_apart(x, y, distance)
    for u, v, distance in band.duplex.tolist():
        either_way = cp_model.Domain.from_values([-distance, distance])
        model.add_linear_expression_in_domain(slots[u][0] - slots[v][0], either_way)
    for u, v, distance, cost in board.costs.soft.tolist():
        for x, y in pairs(u, v):
            keep_apart(x, y, distance).only_enforce_if(~(is_broken := model.new_bool_var("")))
            terms.append(cost * is_broken)
    model.minimize(sum(terms))

    def amount(objective: float) -> Any:
        return board.request.amount(max(0, board.base_value + round(objective)))

    class Recorder(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            history.append((self.wall_time, amount(self.objective_value)))

    solver, history, started = cp_model.CpSolver(), [], time.monotonic()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    solver.solve(model, Recorder())
    value = history[-1][1] if history else None
    return Reached(value, amount(solver.best_objective_bound), time.monotonic() - started, history)
