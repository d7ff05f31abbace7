"""Collects rules as readers and `Instance.restrict` meet them."""

from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np

from .._base.errors import InputError, require_whole, shorten
from .._base.limits import MAX_CHANNELS, MAX_CONFLICTS, MAX_SEPARATION
from .._base.notices import listed, warn
from .channel_lists import as_channel, as_channels
from .channels import ChannelSet
from .graph import Ints
from .notation import Notation
from .rules import Palette, Rules
from .units import digits_in_unit, with_unit


class RulesBuilder:
    """Every rule adds to those before it: a second list of allowed channels narrows the first."""

    def __init__(
        self, labels: Sequence[Hashable], demands: Sequence[int], base: Rules | None = None
    ):
        self._labels, self._demands = labels, demands
        self._base = base or Rules.none(len(labels))
        self._numbers = {palette: number for number, palette in enumerate(self._base.palettes)}
        self._palettes = list(self._base.palettes)
        self._palette_of: list[int] = self._base.palette_of.tolist()
        self._fixed, self._duplex, self._conflicts = array("q"), array("q"), array("q")
        self._narrowed = cache(self._narrow)  # most cells share their lists

    def allow(self, vertices: Iterable[int], channels: ChannelSet) -> None:
        self._apply(vertices, Palette(allowed=channels))

    def block(self, vertices: Iterable[int], channels: ChannelSet) -> None:
        self._apply(vertices, Palette(blocked=channels))

    def add_list(self, kind: str, v: int, channels: ChannelSet) -> None:
        """`kind` is allowed, blocked or fixed."""
        if kind == "fixed":
            self.fix(v, channels)
        else:
            (self.allow if kind == "allowed" else self.block)([v], channels)

    def _apply(self, vertices: Iterable[int], rule: Palette) -> None:
        successors: dict[int, int] = {}
        for v in vertices:
            old = self._palette_of[v]
            if old not in successors:
                successors[old] = self._narrowed(old, rule)
            self._palette_of[v] = successors[old]

    def _narrow(self, number: int, rule: Palette) -> int:
        old = self._palettes[number]
        allowed = rule.allowed if old.allowed is None else old.allowed
        if old.allowed is not None and rule.allowed is not None:
            allowed = old.allowed & rule.allowed
        new = Palette(allowed, old.blocked | rule.blocked)
        if new not in self._numbers:
            self._numbers[new] = len(self._palettes)
            self._palettes.append(new)
        return self._numbers[new]

    def fix(self, v: int, channels: ChannelSet) -> None:
        for first, last, step in channels.runs():
            if len(self._fixed) // 2 + (last - first) // step >= MAX_CHANNELS:
                raise InputError(f"more than the limit of {MAX_CHANNELS:,} fixed channels")
            for channel in range(first, last + 1, step):
                self._fixed.extend((v, channel))

    def add_duplex(self, u: int, v: int, distance: int) -> None:
        if u == v:
            raise InputError(f"{shorten(self._labels[u])} cannot be a duplex pair with itself")
        for end in (u, v):
            if self._demands[end] != 1:
                raise InputError(
                    f"the cells of a duplex pair must have demand 1, but "
                    f"{shorten(self._labels[end])} has {self._demands[end]}"
                )
        self._duplex.extend((min(u, v), max(u, v), distance))

    def add_conflict(self, u: int, a: int, v: int, b: int) -> None:
        if (u, a) == (v, b):
            self.block([u], ChannelSet(((a, a),)))
        else:
            self._conflicts.extend((u, a, v, b) if (u, a) < (v, b) else (v, b, u, a))
        if len(self._conflicts) > 4 * MAX_CONFLICTS:
            raise InputError(f"more than the limit of {MAX_CONFLICTS:,} conflicts")

    def build(self) -> Rules | None:
        """None if nothing is restricted."""
        base = self._base
        in_use = {old: new for new, old in enumerate(dict.fromkeys(self._palette_of))}
        rules = Rules(
            tuple(self._palettes[old] for old in in_use),
            np.array([in_use[old] for old in self._palette_of], dtype=np.int64),
            _merged(base.fixed, self._fixed),
            _merged(base.duplex, self._duplex),
            _merged(base.conflicts, self._conflicts),
        )
        for table in rules.arrays:
            table.flags.writeable = False
        return rules if rules.names() else None


def _merged(old: Ints, new: "array[int]") -> Ints:
    rows = np.concatenate((old, np.frombuffer(new, dtype=np.int64).reshape(-1, old.shape[1])))
    rows = rows[np.lexsort(rows.T[::-1])]
    is_new = np.ones(len(rows), dtype=np.bool_)
    is_new[1:] = (rows[1:] != rows[:-1]).any(axis=1)
    distinct: Ints = rows[is_new]
    return distinct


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


class LabelledRules(RulesBuilder):
    """Takes rules as Python users write them, by label."""

    def add_lists(self, kind: str, given: Any, notation: Notation | None = None) -> None:
        """`kind` is allowed, blocked or fixed. `notation` applies to lists that are text."""
        is_blocked, notation = kind == "blocked", notation or Notation()
        if given is None:
            return
        if not isinstance(given, Mapping) and hasattr(given, "to_dict") and given.ndim == 1:
            given = given.to_dict()
        if not isinstance(given, Mapping):
            if kind == "fixed":
                raise InputError(f"fixed must map cells to their channels, not {shorten(given)}")
            channels = as_channels(given, kind, notation, is_blocked)
            if is_blocked:
                self._warn_of_void_blocking(channels, notation.unit)
            (self.block if is_blocked else self.allow)(range(len(self._labels)), channels)
            return
        for label, value in given.items():
            v = self.cells.number(label, kind)
            if value is not None:
                what = f"{kind} for {shorten(label)}"
                self.add_list(kind, v, as_channels(value, what, notation, is_blocked))

    def _warn_of_void_blocking(self, blocked: ChannelSet, unit: str | None) -> None:
        """It is likely in another unit, such as a television channel among frequencies."""
        lists = [self._palettes[number].allowed for number in set(self._palette_of)]
        void = [
            f"{digits_in_unit(first, unit)}-" * (first < last) + with_unit(last, unit)
            for first, last, step in blocked.runs()
            if not any(
                own is None or ChannelSet.of_runs([(first, last, step)]) & own for own in lists
            )
        ]
        if void and lists:
            warn(f"blocking {listed(void)} changes nothing, since no cell may use that anyway")

    def add_duplex_pairs(self, pairs: Any) -> None:
        for u, v, k in rows_of(pairs, 3, "duplex must list (cell, cell, distance)"):
            distance = require_whole(k, "a duplex distance", 0, MAX_SEPARATION)
            self.add_duplex(
                self.cells.number(u, "duplex"), self.cells.number(v, "duplex"), distance
            )

    def add_conflicts(self, conflicts: Any) -> None:
        what = "conflicts"
        for u, a, v, b in rows_of(
            conflicts, 4, "conflicts must list (cell, channel, cell, channel)"
        ):
            self.add_conflict(
                self.cells.number(u, what),
                as_channel(a, what),
                self.cells.number(v, what),
                as_channel(b, what),
            )

    @cached_property
    def cells(self) -> Cells:
        return Cells(self._labels)


def rows_of(given: Any, width: int, form: str) -> Iterable[Sequence[Any]]:
    if given is None:
        return
    if isinstance(given, np.ndarray):
        given = given.tolist()
    if hasattr(given, "itertuples"):
        given = given.itertuples(index=False)
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{form}, not {shorten(given)}")
    for row in given:
        row = row.tolist() if isinstance(row, np.ndarray) else row
        if not isinstance(row, list | tuple) or len(row) != width:
            raise InputError(f"{form}, not {shorten(row)}")
        yield row
