"""The checker's own test of a plan: the definition in plain Python, apart from the solver's.

A plan here has the increasing channels of each cell, in the order of the labels.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from .._problem.instance import Instance
from .._problem.rules import Rules
from .._problem.units import with_unit
from .objectives.objective import Plan
from .question import Question

_CONFLICTS_PER_BATCH = 100_000  # as Python integers, all of them would take gigabytes


def broken_rules(instance: Instance, plan: Plan, question: Question) -> Iterator[str]:
    """Yield a sentence for each rule that the plan breaks. Two channels that are too close are
    one broken rule."""
    yield from _broken_within_cells(instance, plan, question)
    yield from _broken_separations(instance, plan)
    if instance._rules:
        yield from _broken_lists(instance, instance._rules, plan)
        yield from _broken_pairs(instance, instance._rules, plan)


def _too_close(a: int, b: int, separation: int, unit: str | None) -> str:
    first, second, least = (with_unit(number, unit) for number in (a, b, separation))
    return f"channels {first} and {second}, which must differ by at least {least}"


def _broken_within_cells(instance: Instance, plan: Plan, question: Question) -> Iterator[str]:
    unit, top, cosites = instance.unit, question.top, instance._graph.cosite.tolist()
    for label, own, demand, cosite in zip(
        instance.labels, plan, instance.demands, cosites, strict=True
    ):
        if len(own) > demand or (len(own) < demand and not question.objective.is_partial):
            yield f"cell {label} needs {demand} channels but has {len(own)}"
        for at, channel in enumerate(own):
            if top is not None and channel > top:
                yield (
                    f"cell {label} has the channel {with_unit(channel, unit)}, but the band ends "
                    f"at {with_unit(top, unit)}"
                )
            for other in own[at + 1 : bisect_left(own, channel + cosite)]:
                yield f"cell {label} has {_too_close(channel, other, cosite, unit)}"


def _broken_separations(instance: Instance, plan: Plan) -> Iterator[str]:
    labels = instance.labels
    for u, v, separation in instance._graph.each_edge():
        others = plan[v]
        for a in plan[u]:
            at = bisect_right(others, a - separation)  # the first that is not far enough below
            while at < len(others) and others[at] < a + separation:
                clash = _too_close(a, others[at], separation, instance.unit)
                yield f"cells {labels[u]} and {labels[v]} have {clash}"
                at += 1


def _broken_lists(instance: Instance, rules: Rules, plan: Plan) -> Iterator[str]:
    labels, unit = instance.labels, instance.unit
    for v, own in enumerate(plan):
        palette = rules.palette(v)
        for channel in own:
            if channel not in palette:
                cause = "blocked" if channel in palette.blocked else "not allowed"
                shown = with_unit(channel, unit)
                yield f"cell {labels[v]} has the channel {shown}, which is {cause} for it"


def _broken_pairs(instance: Instance, rules: Rules, plan: Plan) -> Iterator[str]:
    """Test the rules that name a cell with a channel, or two cells."""
    labels, unit, used = instance.labels, instance.unit, [set(own) for own in plan]
    for v, channel in rules.fixed.tolist():
        if channel not in used[v]:
            yield f"cell {labels[v]} lacks its fixed channel {with_unit(channel, unit)}"
    for u, v, distance in rules.duplex.tolist():
        is_apart = plan[u] and plan[v] and abs(plan[u][0] - plan[v][0]) == distance
        if (plan[u] or plan[v]) and not is_apart:
            yield (
                f"the duplex pair {labels[u]} and {labels[v]} must be served together, exactly "
                f"{with_unit(distance, unit)} apart"
            )
    for start in range(0, len(rules.conflicts), _CONFLICTS_PER_BATCH):
        for u, a, v, b in rules.conflicts[start : start + _CONFLICTS_PER_BATCH].tolist():
            if a in used[u] and b in used[v]:
                yield (
                    f"cell {labels[u]} on channel {with_unit(a, unit)} conflicts with {labels[v]} "
                    f"on {with_unit(b, unit)}"
                )
