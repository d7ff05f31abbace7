"""A plan under the user's own labels."""

import numbers
from collections.abc import Hashable, Iterable, Mapping
from itertools import chain, pairwise
from typing import Any, NoReturn, TypeVar

import numpy as np

from .._base.errors import ColoringError, shorten
from .._base.limits import MAX_COLOR
from .graph import Ints
from .instance import Instance
from .matrices import is_series

UNSERVED = -1  # in an array, the color of a slot that has none

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


class FrozenDict(dict[_Key, _Value]):
    """A dict that cannot be changed. Unlike MappingProxyType, it pickles and converts to JSON."""

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise TypeError("this mapping is read-only; copy it with dict()")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


Colors = Mapping[Hashable, tuple[int, ...]]


def label_colors(instance: Instance, coloring: Ints) -> Colors:
    flat = coloring.tolist()
    own = [tuple(flat[a:b]) for a, b in pairwise(instance._graph.first_slots.tolist())]
    if (coloring == UNSERVED).any():
        own = [tuple(color for color in colors if color != UNSERVED) for colors in own]
    return FrozenDict(zip(instance.labels, own, strict=True))


def rows_of_plan(plan: Iterable[Iterable[int]]) -> Ints:
    """Turn the channels of each vertex into sorted rows (v, channel)."""
    lists = list(map(sorted, plan))
    counts = np.fromiter(map(len, lists), np.int64)
    channels = np.fromiter(chain.from_iterable(lists), np.int64)
    return np.column_stack((np.repeat(np.arange(len(lists)), counts), channels))


def to_array(instance: Instance, colors: Any, partial: bool = False) -> Ints:
    """The colors slot by slot. A `partial` plan may give a vertex fewer than its demand."""
    flat: list[int] = []
    for label, demand, own in zip(
        instance.labels, instance.demands, to_lists(instance, colors), strict=True
    ):
        if len(own) > demand or (len(own) < demand and not partial):
            raise ColoringError(f"cell {label} needs {demand} channels but has {len(own)}")
        flat += own + [UNSERVED] * (demand - len(own))
    return np.array(flat, dtype=np.int64)


def to_lists(instance: Instance, colors: Any, lowest: int | None = None) -> list[list[int]]:
    """The increasing colors of each vertex, however many they are."""
    lists, unknown = split_plan(instance, colors, lowest)
    for key in unknown[:1]:
        raise ColoringError(f"the plan names an unknown cell, {shorten(key)}")
    return lists


def split_plan(
    instance: Instance, colors: Any, lowest: int | None = None
) -> tuple[list[list[int]], list[Hashable]]:
    """`to_lists`, and the keys that name no vertex.

    Keys are the labels, or the labels as text, which is how result files hold them.
    """
    if is_series(colors) and colors.index.is_unique:
        colors = colors.to_dict()
    if not isinstance(colors, Mapping):
        raise ColoringError("a plan must map each cell to its channels")
    if lowest is None:
        lowest = 0 if instance._rules else 1
    lists, used = [], set()
    for label in instance.labels:
        key = label if label in colors or str(label) in instance._index else str(label)
        used.add(key)
        lists.append(_own_colors(label, colors.get(key, ()), lowest))
    return lists, [key for key in colors if key not in used]


def _own_colors(label: Hashable, own: Any, lowest: int) -> list[int]:
    if isinstance(own, np.ndarray):
        own = own.tolist()
    if isinstance(own, numbers.Number):
        own = [own]
    if isinstance(own, str | bytes | Mapping) or not isinstance(own, Iterable):
        raise ColoringError(f"the channels of cell {label} must be a list, not {shorten(own)}")
    colors = list(own)
    for color in colors:
        is_whole = type(color) is int or (
            isinstance(color, numbers.Integral) and not isinstance(color, bool)
        )
        if not is_whole or not lowest <= color <= MAX_COLOR:
            raise ColoringError(
                f"cell {label} has the channel {shorten(color)}; "
                f"channels are whole numbers from {lowest} to 2^61"
            )
    return sorted(map(int, colors))
