"""Starts the tabu search for intermodulation from windows of modular Golomb rulers, which local
search does not find by itself. It only offers plans, so it cannot make a proof wrong."""

import math
import random
from collections.abc import Iterator
from itertools import islice

import numpy as np

from ... import _core
from ..state.listed_board import ListedBoard
from ..state.mixing import MixingGroup
from ..state.work import IDLE, Engine, Meter, Work
from .carriers import Carriers
from .modular_rulers import ModularRuler, modular_rulers


def start_from_rulers(board: ListedBoard, seed: int) -> Engine:
    """Each pass gives every start a longer search than the last."""
    starts, seconds = _Starts(board, seed), board.params.carriers.first_ruler_seconds
    while board.is_open:
        before = board.best
        for channels in (yield from starts.best_windows()):
            yield from starts.follow(channels, seconds)
            if not board.is_partial and board.best < before:
                break  # the band has shrunk, and so other windows are the best
        else:
            seconds *= board.params.carriers.ruler_lengthening
        yield 1e-3


class _Starts:
    def __init__(self, board: ListedBoard, seed: int) -> None:
        self._board, self._params, self._rng = board, board.params.carriers, random.Random(seed)
        self._group: MixingGroup = board.mixing_groups[0]
        self._carriers = Carriers(board, seed)
        self._rulers: dict[int, list[ModularRuler]] = {}  # by q
        self._windows: dict[int, list[list[int]]] = {}  # by the width that they were cut for

    def follow(self, channels: list[int], seconds: float) -> Engine:
        yield from self._carriers.start_on(channels)
        slices = math.ceil(seconds / self._params.first_ruler_seconds)
        for _ in range(slices):
            yield from (own for own in self._carriers.advance(seconds / slices) if own != IDLE)

    def best_windows(self) -> Work[list[list[int]]]:
        width = self._board.width_at(self._board.next_target)
        if width not in self._windows:
            self._windows = {width: (yield from self._cut(width))}
        return self._windows[width]

    def _cut(self, width: int) -> Work[list[list[int]]]:
        """A ruler's step is the spacing of 3T3O, so that no such product can hit."""
        group, band, count = self._group, self._board.band, self._params.windows_kept
        usable = band.channels[:width][band.usable[group.cells, :width].any(axis=0)]
        if not len(usable):
            return []
        step = group.grid.step * group.in_steps(max(mix.three_tones for mix in group.mixes))
        length = min(int(usable[-1] - usable[0]) // step + 1, self._params.longest_ruler)
        channels = usable[0] + step * np.arange(length)
        flags: list[int] = np.isin(channels, usable).tolist()
        two_tones = max(mix.spacings[0] for mix in group.mixes)
        gap, spacing = (group.in_steps(own, step) for own in (group.separations[1], two_tones))
        windows = _core.RulerWindows(flags, gap, spacing, count, self._rng.getrandbits(63))
        meter = Meter(windows)
        for ruler in self._each_ruler(math.isqrt(length)):
            windows.cut(*ruler, self._board.stop)
            yield 2e-6 * ruler.modulus + meter.unpaid()
        return [channels[window].tolist() for window in windows.best()]

    def _each_ruler(self, root: int) -> Iterator[ModularRuler]:
        """A ruler whose modulus is near the length has the most marks, but sparser ones offer many
        more windows to choose from."""
        first = max(2, min(root, self._group.carriers) - 1)
        for size in islice(range(first, 4 * first), self._params.ruler_sizes):
            if size not in self._rulers:
                self._rulers[size] = list(modular_rulers(size, self._rng))
            yield from self._rulers[size]
