"""CP-SAT on cells that need one channel each, with a Boolean for each cell and channel. It takes
only lists and costs, as a Wi-Fi network has them, and ignores move costs."""

from collections import defaultdict

from ortools.sat.python import cp_model

import bmcp

_LARGEST = 10**9  # CP-SAT does better on small integers, so the costs are scaled to this


def solve(
    instance: bmcp.Instance, objective: str, max_moves: int | None, seconds: float, threads: int
) -> dict | None:
    """Return its best plan."""
    model, costs, rules = cp_model.CpModel(), instance._costs, instance._rules
    cells, current = range(len(instance)), instance._current.tolist()
    uses = [
        {c: model.new_bool_var("") for c in rules.palette(v).channels(999, 999).tolist()}
        for v in cells
    ]
    for own in uses:
        model.add_exactly_one(own.values())
    unit = 1 + int(max(costs.soft[:, 3].max(), costs.of_channels[:, 2].max(initial=0))) // _LARGEST
    loads, terms = defaultdict(list), []
    for u, v, distance, cost in costs.soft.tolist():
        is_paid = model.new_bool_var("")
        for a, is_used in uses[u].items():
            near = [other for b, other in uses[v].items() if abs(a - b) < distance]
            model.add(is_used + sum(near) <= 1 + is_paid)
        for listed in (terms, loads[u], loads[v]):
            listed.append(round(cost / unit) * is_paid)
    for v, channel, cost in costs.of_channels.tolist():
        for listed in (terms, loads[v]) if channel in uses[v] else ():
            listed.append(round(cost / unit) * uses[v][channel])
    if max_moves is not None:
        model.add(
            sum(uses[v].get(channel, 0) for v, channel in current) >= len(current) - max_moves
        )
    for v, channel in current:
        if channel in uses[v]:
            model.add_hint(uses[v][channel], 1)
    if objective == "worst":
        terms = [worst := model.new_int_var(0, 1000 * _LARGEST, "")]
        for own in loads.values():
            model.add(sum(own) <= worst)
    model.minimize(sum(terms))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    chosen = ([c for c, is_used in own.items() if solver.value(is_used)] for own in uses)
    return dict(zip(instance.labels, chosen, strict=True))
