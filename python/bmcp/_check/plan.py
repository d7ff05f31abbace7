"""The checker's own test of a plan: the definition in plain Python, apart from the solver's.

A plan here has the increasing channels of each cell, in the order of the labels.
"""

from bisect import bisect_right
from itertools import pairwise

from .._base.errors import ColoringError
from .._problem.instance import Instance
from .._problem.rules import Rules
from .objectives.objective import Plan
from .question import Question


def require_valid(instance: Instance, plan: Plan, question: Question) -> None:
    graph, labels = instance._graph, instance.labels
    for label, own, demand, cosite in zip(
        labels, plan, instance.demands, graph.cosite.tolist(), strict=True
    ):
        if len(own) > demand or (len(own) < demand and not question.objective.is_partial):
            raise ColoringError(f"vertex {label} needs {demand} colors but has {len(own)}")
        if own and question.top is not None and own[-1] > question.top:
            raise ColoringError(
                f"cell {label} has the channel {own[-1]}, but the band ends at {question.top}"
            )
        for a, b in pairwise(own):
            if b - a < cosite:
                raise ColoringError(
                    f"vertex {label} has colors {a} and {b}, which must differ by at least {cosite}"
                )
    for u, v, separation in graph.each_edge():
        others = plan[v]
        for a in plan[u]:
            nearest = bisect_right(others, a - separation)  # the first that is not far enough below
            if nearest < len(others) and others[nearest] < a + separation:
                raise ColoringError(
                    f"vertices {labels[u]} and {labels[v]} have colors {a} and {others[nearest]}, "
                    f"which must differ by at least {separation}"
                )
    if instance._rules:
        _require_rules(instance, instance._rules, plan)


def _require_rules(instance: Instance, rules: Rules, plan: Plan) -> None:
    labels, used = instance.labels, [set(own) for own in plan]
    for v, own in enumerate(plan):
        palette = rules.palette(v)
        for channel in own:
            if channel not in palette:
                cause = "blocked" if channel in palette.blocked else "not allowed"
                raise ColoringError(
                    f"cell {labels[v]} has the channel {channel}, which is {cause} for it"
                )
    for v, channel in rules.fixed.tolist():
        if channel not in used[v]:
            raise ColoringError(f"cell {labels[v]} lacks its fixed channel {channel}")
    for u, v, distance in rules.duplex.tolist():
        if (plan[u] or plan[v]) and not (
            plan[u] and plan[v] and abs(plan[u][0] - plan[v][0]) == distance
        ):
            raise ColoringError(
                f"the duplex pair {labels[u]} and {labels[v]} must be served together, exactly "
                f"{distance} apart"
            )
    for start in range(0, len(rules.conflicts), 100_000):
        for u, a, v, b in rules.conflicts[start : start + 100_000].tolist():
            if a in used[u] and b in used[v]:
                raise ColoringError(
                    f"cell {labels[u]} on channel {a} conflicts with {labels[v]} on {b}"
                )
