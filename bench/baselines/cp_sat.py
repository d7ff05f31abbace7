"""Two models on OR-Tools CP-SAT.

cp is the paper's: a distance constraint for each pair of colors on an edge, and allMinDistance
within a vertex. cp-cliques is what an experienced user would write instead: ordered colors,
a no-overlap constraint for each of many cliques, and the greedy coloring as a hint.
"""

from itertools import combinations, islice, pairwise
from typing import Any

import networkx as nx
from ortools.sat.python import cp_model

from bmcp import Instance, Result

from .run import Run

_CLIQUES_PER_SEPARATION = 1000


def solve(instance: Instance, **options: Any) -> Result:
    run = Run(instance, **options)
    if run.is_over:
        return run.result()
    model = cp_model.CpModel()
    colors = [model.new_int_var(1, run.span, "") for _ in run.coloring]
    span = model.new_int_var(run.lower_bound, run.span, "")
    model.add_max_equality(span, colors)
    model.minimize(span)
    if run.method == "cp":
        _add_papers_model(model, colors, run)
    else:
        _add_clique_model(model, colors, run)
        model.add_hint(span, run.span)

    class Reporter(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            run.offer_coloring(self.value(color) for color in colors)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = run.seconds_left
    solver.parameters.num_workers = run.threads
    solver.parameters.random_seed = run.seed
    solver.solve(model, Reporter())
    run.offer_bound(solver.best_objective_bound)
    return run.result()


def _keep_apart(model: Any, first: Any, second: Any, separation: int) -> None:
    in_order = model.new_bool_var("")
    model.add(second - first >= separation).only_enforce_if(in_order)
    model.add(first - second >= separation).only_enforce_if(~in_order)


def _no_overlap(model: Any, colors: list[Any], run: Run, sizes: dict[int, int]) -> None:
    model.add_no_overlap(
        model.new_fixed_size_interval_var(colors[slot], size, "")
        for v, size in sizes.items()
        for slot in run.slots(v)
    )


def _add_papers_model(model: Any, colors: list[Any], run: Run) -> None:
    for v, cosite in enumerate(run.graph.cosite.tolist()):
        _no_overlap(model, colors, run, {v: cosite})
    for i, j, separation in run.split_edges(loops=False):
        _keep_apart(model, colors[i], colors[j], separation)


def _add_clique_model(model: Any, colors: list[Any], run: Run) -> None:
    cosite = run.graph.cosite.tolist()
    for v in range(len(run.graph)):
        for i, j in pairwise(run.slots(v)):
            model.add(colors[j] - colors[i] >= cosite[v])
    for color, value in zip(colors, run.coloring.tolist(), strict=True):
        model.add_hint(color, value)

    # A color's interval may be as long as its least separation within the clique.
    separations = {(u, v): d for u, v, d in run.graph.edges.tolist()}
    room = [d if w > 1 else run.span for d, w in zip(cosite, run.graph.demands, strict=True)]
    uncovered = dict(separations)
    cliques = {
        tuple(sorted(clique)): None
        for least in set(separations.values())
        for clique in islice(
            nx.find_cliques(nx.Graph([pair for pair, d in separations.items() if d >= least])),
            _CLIQUES_PER_SEPARATION,
        )
    }
    for clique in cliques:
        sizes = {v: room[v] for v in clique}
        for u, v in combinations(clique, 2):
            sizes[u], sizes[v] = (min(sizes[end], separations[u, v]) for end in (u, v))
        _no_overlap(model, colors, run, sizes)
        for u, v in combinations(clique, 2):
            if min(sizes[u], sizes[v]) == separations[u, v]:
                uncovered.pop((u, v), None)
    for (u, v), separation in uncovered.items():
        if min(room[u], room[v]) >= separation:
            _no_overlap(model, colors, run, {u: separation, v: separation})
        else:
            for i in run.slots(u):
                for j in run.slots(v):
                    _keep_apart(model, colors[i], colors[j], separation)
