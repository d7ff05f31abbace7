"""What a run found."""

import json
import os
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NoReturn, TypeVar

from ._graph import Ints
from ._instance import Instance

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


def status_of(span: int, lower_bound: int, max_span: int | None) -> str:
    if max_span is not None and span > max_span:
        return "infeasible" if lower_bound > max_span else "unknown"
    return "optimal" if span == lower_bound else "feasible"


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """A verified coloring, and a bound below which none exists. Immutable."""

    span: int
    """The largest color used."""
    lower_bound: int
    """No coloring has a smaller span."""
    colors: Colors
    """The colors of each vertex, increasing, by label."""
    seconds: float = 0.0
    method: str = "auto"
    max_span: int | None = None
    lower_bound_source: str = "trivial"
    """The argument behind the lower bound: trivial, clique, prices, sets, search or sat."""
    bottleneck: Mapping[Hashable, float | None] = field(default_factory=FrozenDict)
    """The vertices that force the lower bound, each with its price if the argument has one."""
    history: tuple[tuple[float, int, int], ...] = ()
    """(seconds, lower bound, span) at each change of either bound."""
    interrupted: bool = False
    """Whether Ctrl-C ended the run."""
    _certificate: str | None = None  # JSON text, which cannot be changed from outside
    _lrat: bytes | None = None  # gzip

    @property
    def status(self) -> str:
        """optimal or feasible; or, if the span exceeds `max_span`, infeasible or unknown."""
        return status_of(self.span, self.lower_bound, self.max_span)

    @property
    def gap(self) -> float:
        """The share of the span that a better coloring might still save, from 0 to 1."""
        return (self.span - self.lower_bound) / self.span if self.span else 0.0

    @property
    def certificate(self) -> dict[str, Any] | None:
        """A copy of the evidence for the lower bound, if the run had `certify=True`."""
        return json.loads(self._certificate) if self._certificate else None

    def to_json(self) -> str:
        """The text of a result file, with any LRAT proof embedded."""
        from ._formats.result_json import to_json

        return to_json(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a `.json` or `.csv` file atomically; an LRAT proof goes in a file beside it."""
        from ._formats.results import save_result

        save_result(self, path)

    def _repr_html_(self) -> str:
        from ._summary import as_html

        return as_html(self)

    def __repr__(self) -> str:
        return (
            f"Result(status={self.status!r}, span={self.span}, "
            f"lower_bound={self.lower_bound}, seconds={self.seconds:.2f})"
        )
