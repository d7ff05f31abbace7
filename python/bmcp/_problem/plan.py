"""A plan under the user's own labels."""

from collections.abc import Hashable, Mapping
from itertools import pairwise
from typing import Any, NoReturn, TypeVar

from .graph import Ints
from .instance import Instance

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
    limits = pairwise(instance._graph.first_slots.tolist())
    return FrozenDict(zip(instance.labels, (tuple(flat[a:b]) for a, b in limits), strict=True))
