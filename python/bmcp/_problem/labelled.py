"""Cells and rows as Python users and JSON files write them."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from .._base.errors import InputError, shorten


class Cells:
    """Finds a cell by its label. Files hold labels as text, so that spelling counts too, but never
    ahead of a label."""

    def __init__(self, labels: Sequence[Hashable]) -> None:
        self._labels = labels

    def __len__(self) -> int:
        return len(self._labels)

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        index: dict[Hashable, int] = {str(name): v for v, name in enumerate(self._labels)}
        index.update((name, v) for v, name in enumerate(self._labels))
        return index

    def number(self, label: Any, what: str) -> int:
        try:
            return self._index[label]
        except (KeyError, TypeError):
            raise InputError(f"{what}: unknown cell {shorten(label)}") from None


def rows_of(given: Any, widths: int | tuple[int, ...], form: str) -> Iterable[Sequence[Any]]:
    if given is None:
        return
    if isinstance(given, np.ndarray):
        given = given.tolist()
    if hasattr(given, "itertuples"):
        given = given.itertuples(index=False)
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{form}, not {shorten(given)}")
    allowed = (widths,) if isinstance(widths, int) else widths
    for row in given:
        row = row.tolist() if isinstance(row, np.ndarray) else row
        if not isinstance(row, list | tuple) or len(row) not in allowed:
            raise InputError(f"{form}, not {shorten(row)}")
        yield row
