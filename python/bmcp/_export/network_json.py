"""An instance in the network format, which holds everything that it can say."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from .._base.exact_json import exact_json
from .._problem.channels import ChannelSet
from .._problem.costs import Costs
from .._problem.graph import Ints
from .._problem.instance import Instance
from .._problem.rules import Rules
from .._result.json_file import require_distinct_names


def network_lines(instance: Instance) -> Iterator[str]:
    """A line for each cell and each rule."""
    require_distinct_names(instance.labels)
    names = [label if type(label) is int else str(label) for label in instance.labels]
    rules = instance._rules or Rules.none(len(instance))
    # Version 1 is written where it will do, since older releases read it.
    costs = instance._costs
    yield f'{{"network": {2 if instance.unit or costs else 1}'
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
    if len(rules.duplex):
        yield from _field("duplex", ([names[u], names[v], k] for u, v, k in rules.duplex.tolist()))
    if len(rules.conflicts):
        yield from _field(
            "conflicts", ([names[u], a, names[v], b] for u, a, v, b in rules.conflicts.tolist())
        )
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
        yield cell
