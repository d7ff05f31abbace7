"""Describes a map."""

import math
from collections.abc import Callable

import numpy as np

from .._problem.costs import Costs, plain_digits
from .._problem.graph import Floats, Ints
from .._problem.sites import Sites
from .layout import layout_of
from .outcome import Outcome
from .presentation import Map, Pair
from .text import channel_list

_MOST_PAIRS = 150  # more lines would hide the cells

# These are light, so that dark labels can be read on them, and neighbours in the list differ most.
COLOURS = (
    *("#8ecae6", "#ffb703", "#a7d98b", "#f4a6c6", "#c3b1e8", "#ff9770"),
    *("#7fdbca", "#e9e26b", "#b0bec5", "#d9b38c", "#9fb4ff", "#f7c9a9"),
)
NO_COLOUR = "#ffffff"


def map_of(
    marks: list[str],
    classes: list[str],
    sites: Sites | None,
    links: Ints,
    paid: Ints,
    words: Callable[[int], str],
) -> Map:
    """Each cell is labelled by its mark, and coloured by its class. `links` and `paid` have rows
    (cell, cell, weight): the related pairs, and those that cost something."""
    floors = np.array(sites.floors if sites and sites.floors else [""] * len(marks))
    one, other, cost = paid.T
    borne = np.bincount(np.append(one, other), np.tile(cost, 2), len(marks))
    order = np.lexsort((-borne[one] - borne[other], -cost))  # many pairs may cost the same
    paid = paid[order[((one != other) & (floors[one] == floors[other]))[order]]][:_MOST_PAIRS]
    pairs = [Pair(u, v, cost / int(paid[0, 2]), words(cost)) for u, v, cost in paid.tolist()]
    distinct = sorted(set(classes) - {""}, key=lambda name: (len(name), name))
    colours = {name: COLOURS[at % len(COLOURS)] for at, name in enumerate(distinct)}
    return Map(
        marks=marks,
        colours=[colours.get(name, NO_COLOUR) for name in classes],
        legend=colours if len(colours) <= 2 * len(COLOURS) else {},
        points=layout_of(len(marks), links) if sites is None else _flattened(sites),
        is_to_scale=sites is not None,
        floors=floors.tolist(),
        worst_pairs=pairs,
    )


def map_of_result(result: Outcome) -> Map | None:
    """A cell shows its lowest channel. The result must know its instance."""
    if (instance := result._instance) is None:
        return None
    plan = [(result.colors or {}).get(label, ()) for label in instance.labels]
    classes = [channel_list(own[:1], result.unit) for own in plan]
    marks = [name + "…" * (len(own) > 1) for name, own in zip(classes, plan, strict=True)]
    costs, edges = instance._costs or Costs.none(len(instance)), instance._graph.edges
    related = instance._rules.related_pairs() if instance._rules else edges[:0, :2]
    links = np.concatenate((edges, costs.of_pairs[:, [0, 1, -1]], np.insert(related, 2, 1, axis=1)))
    paid = np.column_stack(result._paid_by_pair())

    def words(cost: int) -> str:
        return plain_digits(costs.amount(cost))

    return map_of(marks, classes, instance._sites, links, paid, words)


def _flattened(sites: Sites) -> Floats:
    """Degrees of longitude shrink towards the poles."""
    if not sites.is_geographic:
        return sites.points
    shrink = max(0.05, math.cos(math.radians(np.nanmean(sites.points[:, 1]))))
    return np.column_stack((shrink * sites.points[:, 0], sites.points[:, 1]))
