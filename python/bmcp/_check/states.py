"""Sets of states, each a row of small integers."""

from typing import Any

import numpy as np

from .._problem.graph import Ints


def _keys(rows: Any) -> Any:
    return np.ascontiguousarray(rows).view(f"V{rows.shape[1] * rows.itemsize}").ravel()


class StateNumbers:
    """Numbers states in the order in which they first appear."""

    def __init__(self, size: int, largest_entry: int) -> None:
        self._size, self._cell = size, np.min_scalar_type(largest_entry)
        self._states: list[bytes] = []
        self._numbers: dict[bytes, int] = {}

    def __len__(self) -> int:
        return len(self._states)

    def number(self, rows: Any) -> Ints:
        keys = _keys(rows.astype(self._cell)).tolist()
        for key in keys:
            if key not in self._numbers:
                self._numbers[key] = len(self._states)
                self._states.append(key)
        return np.array([self._numbers[key] for key in keys], dtype=np.int64)

    def rows(self, first: int, count: int) -> Ints:
        return self._unpacked(self._states[first : first + count])

    def select(self, numbers: Ints) -> Ints:
        return self._unpacked([self._states[number] for number in numbers.tolist()])

    def _unpacked(self, states: list[bytes]) -> Ints:
        return np.frombuffer(b"".join(states), self._cell).reshape(-1, self._size).astype(np.int64)


def earliest_of_each(parts: list[tuple[Any, Ints]]) -> tuple[Any, Ints]:
    """Merge batches of (states, times), and keep each state once, at its earliest time."""
    states, times = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    order = np.argsort(times, kind="stable")
    earliest = order[np.unique(_keys(states[order]), return_index=True)[1]]
    return states[earliest], times[earliest]
