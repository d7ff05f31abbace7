"""An instance as a DIMACS graph."""

from collections.abc import Iterable, Iterator
from itertools import chain

from .._base.errors import InputError
from .._base.limits import MAX_COLOR
from .._problem.instance import Instance

_MAX_LISTED = 100_000  # channels in one line


def dimacs_lines(instance: Instance, comments: Iterable[str] = ()) -> Iterator[str]:
    """Vertices are numbered from 1; comments give their labels where those differ."""
    graph, lists = instance._graph, _allowed_lists(instance)
    names = (
        f"vertex {number} is {' '.join(str(label).split())}"
        for number, label in enumerate(instance.labels, 1)
        if label != number
    )
    if instance.unit:
        comments = chain(
            comments, [f"channels and separations are in hertz, shown in {instance.unit}"]
        )
    yield from (f"c {comment}\n" for comment in chain(comments, names))
    yield f"p band {len(graph)} {len(graph) + len(graph.edges)}\n"
    yield from (f"e {v} {v} {d}\n" for v, d in enumerate(graph.cosite.tolist(), 1))
    yield from (f"e {u + 1} {v + 1} {d}\n" for u, v, d in graph.edges.tolist())
    yield from (f"n {v} {demand}\n" for v, demand in enumerate(instance.demands, 1))
    yield from (f"f {v} {' '.join(map(str, own))}\n" for v, own in lists.items())


def _allowed_lists(instance: Instance) -> dict[int, list[int]]:
    """By vertex number. Any rule that `f` lines cannot hold is refused."""
    rules = instance._rules
    if rules is None:
        return {}
    unwritable = [
        name for name in rules.names() if name not in ("allowed channels", "blocked channels")
    ]
    if any(palette.is_endless and palette.blocked for palette in rules.palettes):
        unwritable.append("blocked channels without allowed ones")
    lists = [
        None if p.is_endless else p.channels(MAX_COLOR, _MAX_LISTED + 1).tolist()
        for p in rules.palettes
    ]
    if any(len(own or ()) > _MAX_LISTED for own in lists):
        unwritable.append(f"lists of more than {_MAX_LISTED:,} allowed channels")
    if unwritable:
        raise InputError(f"DIMACS cannot hold {' or '.join(unwritable)}; export to .json instead")
    numbers = enumerate(rules.palette_of.tolist(), 1)
    return {v: own for v, number in numbers if (own := lists[number]) is not None}
