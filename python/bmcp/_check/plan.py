"""The checker's own test of a plan: the definition in plain Python, apart from the solver's.

A plan here has the increasing channels of each cell, in the order of the labels.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator

from .._problem.instance import Instance
from .._problem.rules import Rules
from .._problem.units import with_unit
from .objectives.objective import Plan
from .question import Question
from .rules import tests_of
from .rules.kind import Names


def broken_rules(instance: Instance, plan: Plan, question: Question) -> Iterator[str]:
    """Yield a sentence for each rule that the plan breaks. Two channels that are too close are
    one broken rule."""
    yield from _broken_within_cells(instance, plan, question)
    yield from _broken_separations(instance, plan)
    moves = sum(len(own.difference(plan[v])) for v, own in question.current.items())
    if question.max_moves is not None and moves > question.max_moves:
        yield f"it makes {moves:,} moves, but at most {question.max_moves:,} are allowed"
    if instance._rules:
        yield from _broken_lists(instance, instance._rules, plan)
        for test in tests_of(instance._rules):
            yield from test.broken(dict(enumerate(plan)), Names(instance.labels, instance.unit))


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
    labels, unit, fixed = instance.labels, instance.unit, defaultdict(list)
    for v, channel in rules.fixed.tolist():
        fixed[v].append(channel)
    for v, own in enumerate(plan):
        palette = rules.palette(v)
        for channel in own:
            if channel not in palette:
                cause = "blocked" if channel in palette.blocked else "not allowed"
                shown = with_unit(channel, unit)
                yield f"cell {labels[v]} has the channel {shown}, which is {cause} for it"
        for channel in sorted(set(fixed.get(v, ())).difference(own)):
            yield f"cell {labels[v]} lacks its fixed channel {with_unit(channel, unit)}"
