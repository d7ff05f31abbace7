"""An instance in the network format, which holds everything that it can say."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from .._base.exact_json import exact_json
from .._problem.channels import ChannelSet
from .._problem.costs import Costs
from .._problem.distances import written_distances
from .._problem.graph import Ints
from .._problem.instance import Instance
from .._problem.rules import KINDS, Rules
from .._problem.rules.differences import Differences
from .._result.json_file import require_distinct_names


def network_lines(instance: Instance) -> Iterator[str]:
    """A line for each cell and each rule."""
    require_distinct_names(instance.labels)
    names = [label if type(label) is int else str(label) for label in instance.labels]
    rules = instance._rules or Rules.none(len(instance))
    costs = instance._costs
    entries = {key: kind.written(names) for key, kind in rules.kinds.items()}
    if costs and len(costs.differences):
        soft = (
            [names[u], names[v], written_distances(*run), costs.amount(cost)]
            for u, v, *run, cost in costs.differences.tolist()
        )
        entries[Differences.key] = chain(entries.get(Differences.key, ()), soft)
    # The oldest version that will do is written, since older releases read it.
    version = max([2 if instance.unit or costs else 1, *(KINDS[key].version for key in entries)])
    yield f'{{"network": {version}'
    if instance.unit:
        yield f', "unit": "{instance.unit}"'
    yield from _field("cells", _cells(instance, rules, names))
    yield from _field(
        "separations", ([names[u], names[v], d] for u, v, d in instance._graph.each_edge())
    )
    if costs and len(costs.soft):
        rows = (
            [names[u], names[v], d, costs.amount(cost)] for u, v, d, cost in costs.soft.tolist()
        )
        yield from _field("soft_separations", rows)
    for key, own in entries.items():
        yield from _field(key, own)
    yield "}\n"


def _field(name: str, entries: Iterable[Any]) -> Iterator[str]:
    yield f',\n "{name}": ['
    for number, entry in enumerate(entries):
        yield f"{',' * (number > 0)}\n  {exact_json(entry)}"
    yield "]"


def _by_vertex(rows: Ints | None) -> dict[int, list[int]]:
    channels = defaultdict(list)
    for v, channel in () if rows is None else rows.tolist():
        channels[v].append(channel)
    return channels


def _written(channels: ChannelSet) -> object:
    """A list where that is as short as ranges."""
    runs = channels.runs()
    return (
        [first for first, _, _ in runs]
        if all(first == last for first, last, _ in runs)
        else str(channels)
    )


def _cells(instance: Instance, rules: Rules, names: list[Any]) -> Iterator[dict[str, Any]]:
    lists = {"fixed": _by_vertex(rules.fixed), "current": _by_vertex(instance._current)}
    costs, of_channels = instance._costs or Costs.none(len(instance)), defaultdict(list)
    for v, channel, cost in costs.of_channels.tolist():
        of_channels[v].append([channel, costs.amount(cost)])
    sites = instance._sites
    axes = ("longitude", "latitude") if sites and sites.is_geographic else ("x", "y")
    for v, (name, demand, cosite) in enumerate(
        zip(names, instance.demands, instance._graph.cosite.tolist(), strict=True)
    ):
        cell, palette = {"name": name, "demand": demand, "cosite": cosite}, rules.palette(v)
        if palette.allowed is not None:
            cell["allowed"] = _written(palette.allowed)
        if palette.blocked:
            cell["blocked"] = _written(palette.blocked)
        cell.update((kind, own[v]) for kind, own in lists.items() if v in own)
        if v in of_channels:
            cell["channel_costs"] = of_channels[v]
        if costs.of_moves[v]:
            cell["move_cost"] = costs.amount(int(costs.of_moves[v]))
        if sites:
            cell.update(zip(axes, sites.points[v].tolist(), strict=True))
        if sites and sites.floors:
            cell["floor"] = sites.floors[v]
        yield cell
