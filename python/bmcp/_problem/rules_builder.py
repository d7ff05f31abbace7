"""Collects rules as readers and `Instance.restrict` meet them."""

from array import array
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from .._base.errors import InputError, require_whole, shorten
from .._base.limits import MAX_CHANNELS, MAX_CONFLICTS, MAX_SEPARATION
from .._base.notices import listed, warn
from .channel_lists import as_channels
from .channels import ChannelSet, Run
from .costs_builder import CostsBuilder
from .labelled import Cells
from .notation import Notation
from .rules import KINDS, Palette, Rules
from .rules.conflicts import Conflicts
from .rules.differences import Differences
from .rules.duplex import Duplex
from .rules.kind import Kind, Table, distinct_rows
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
        self._fixed = array("q")
        self._tables: dict[type[Table], array[int]] = defaultdict(lambda: array("q"))
        self._others: list[Kind] = []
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
        self._add_row(Duplex, (min(u, v), max(u, v), distance))

    def add_conflict(self, u: int, a: int, v: int, b: int) -> None:
        if (u, a) == (v, b):
            self.block([u], ChannelSet(((a, a),)))
        else:
            self._add_row(Conflicts, (u, a, v, b) if (u, a) < (v, b) else (v, b, u, a))

    def add_differences(self, u: int, v: int, distances: Iterable[Run]) -> None:
        for run in distances:
            self._add_row(Differences, (min(u, v), max(u, v), *run))

    def _add_row(self, kind: type[Table], row: tuple[int, ...]) -> None:
        table = self._tables[kind]
        table.extend(row)
        if len(table) > kind.width * MAX_CONFLICTS:
            raise InputError(f"more than the limit of {MAX_CONFLICTS:,} {kind.title}")

    def add(self, kind: Kind) -> None:
        self._others.append(kind)

    def build(self) -> Rules | None:
        """Return None if nothing is restricted."""
        in_use = {old: new for new, old in enumerate(dict.fromkeys(self._palette_of))}
        palette_of = np.array([in_use[old] for old in self._palette_of], dtype=np.int64)
        palette_of.flags.writeable = False
        fixed = distinct_rows(np.append(self._base.fixed, self._fixed).reshape(-1, 2))
        rules = Rules(
            tuple(self._palettes[old] for old in in_use), palette_of, fixed, self._base.kinds
        )
        for kind in (*(table.of(rows) for table, rows in self._tables.items()), *self._others):
            rules = rules.adding(kind)
        return rules if rules.names() else None


class LabelledRules(RulesBuilder):
    """Takes rules as Python users write them, by label. Text is in the `unit`, and numbers are
    hertz unless they are said to be in it too. A rule that is soft goes to `costs`."""

    def __init__(
        self,
        labels: Sequence[Hashable],
        demands: Sequence[int],
        base: Rules | None = None,
        unit: str | None = None,
        are_numbers_in_unit: bool = False,
    ) -> None:
        super().__init__(labels, demands, base)
        self.cells, self.costs = Cells(labels), CostsBuilder()
        self.notation, self._are_numbers_in_unit = Notation(unit), are_numbers_in_unit

    def add_lists(self, kind: str, given: Any) -> None:
        """`kind` is allowed, blocked or fixed."""
        is_blocked, notation = kind == "blocked", self.notation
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

    def add_kinds(self, given: Mapping[str, Any]) -> None:
        """`given` has rules as users write them, under the keys of their kinds."""
        for key, rules in given.items():
            if rules is not None:
                KINDS[key].read(rules, self)

    def distance(self, value: Any, what: str) -> int:
        """Read a distance between channels, as text or as a number."""
        if isinstance(value, str) or self._are_numbers_in_unit:
            return self.notation.argument(value, what, MAX_SEPARATION)
        return require_whole(
            repr(value) if type(value) is bool else value, f"the {what}", 0, MAX_SEPARATION
        )
