"""The kind `ruler` bounds how many carriers fit under intermodulation.

Let all the cells mix with each other, and let the separations and the spacings of 2T3O and 3T3O all
be at least s. Then the differences between their carriers are at least s apart from each other:
two differences that share their upper or lower end differ by a separation, two that meet in the
middle by a 2T3O product, and any others by a 3T3O product. So the carriers form a *ruler*.

Under a filter, that holds for the carriers within any window of the filter's width.
"""

import math
from itertools import combinations

from ...._base.limits import MAX_COLOR, MAX_SEPARATION
from ...fields import Deadline, Refusal, integer, limited
from ...rules.intermod import IntermodTest
from ..argument import Argument
from ..cells import Cells

_MAX_SEARCHED_LENGTH = 128
_MAX_SEARCHED_MARKS = 20


def bound(argument: Argument) -> float:
    cells, fields = argument.cells, argument.fields
    spacing = integer(fields.get("spacing"), "the spacing", 1, MAX_SEPARATION)
    window = integer(fields.get("window"), "the window", 1, MAX_COLOR)
    _require_mutual(cells, spacing, window)
    first, last, step = _grid(cells)
    gap = _least_separation(cells)
    rulers = _Rulers(-(-gap // step), -(-min(spacing, gap) // step), argument.deadline)
    for length in limited(fields.get("lengths", []), "the lengths", 0, _MAX_SEARCHED_MARKS):
        rulers.add_length(integer(length, "a length", 0, _MAX_SEARCHED_LENGTH))
    wanted, top = sum(cells.demands), min(last, cells.band_top)
    if argument.objective.is_span:
        top = integer(fields.get("top"), "the top", -1, MAX_COLOR)
    # The band is cut into whole windows and a rest, each with so many channels of the grid.
    channels, per_window = max(0, (top - first) // step + 1), window // step + 1
    windows, rest = divmod(channels, per_window)
    room = windows * rulers.most_marks(per_window, wanted) + rulers.most_marks(rest, wanted)
    if not argument.objective.is_span:
        return max(0, wanted - room)
    if room >= wanted:
        raise Refusal(f"its cells could fit up to {top}")
    return math.inf if top >= last else top + 1


def _require_mutual(cells: Cells, spacing: int, window: int) -> None:
    """Every cell must be the victim of a mix that has all the cells as its sources."""
    victims: set[int] = set()
    for test in cells.tests:
        for mix, sources, own in test.roles if isinstance(test, IntermodTest) else ():
            is_strict = min(mix.spacings[0], mix.spacings[4]) >= spacing
            if is_strict and len(sources) == len(cells) and window <= (mix.filter or window):
                victims |= own
    if not victims or len(victims) < len(cells):
        raise Refusal("its cells do not all keep that spacing from each other's products")


def _least_separation(cells: Cells) -> int:
    within = (cells.cosite[v] for v in range(len(cells)) if cells.demands[v] > 1)
    between = (cells.separations[u].get(v, 0) for u, v in combinations(range(len(cells)), 2))
    if not (least := min((*within, *between), default=1)):
        raise Refusal("two of its cells have no separation")
    return least


def _grid(cells: Cells) -> tuple[int, int, int]:
    """Return the first and the last channel that any cell may use, and a step that reaches all."""
    runs = {run for palette in set(cells.palettes) for run in palette.runs()}
    first = min((start for start, _, _ in runs), default=0)
    offsets = (start - first for start, _, _ in runs)
    steps = (step for start, end, step in runs if end > start)
    return first, max((end for _, end, _ in runs), default=-1), math.gcd(*offsets, *steps) or 1


class _Rulers:
    """Marks lie at least `gap` apart, and their differences at least `spacing`. A ruler's length
    is the distance from its first mark to its last."""

    def __init__(self, gap: int, spacing: int, deadline: Deadline) -> None:
        self._gap, self._spacing, self._deadline = gap, spacing, deadline
        self._lengths = [0, 0]  # by the number of marks: no ruler is shorter

    def least_length(self, marks: int) -> int:
        """The differences between marks at most k places apart add up to at most k(k + 1)/2 times
        the length. They are all different, which bounds their sum from below."""
        least = self._lengths[min(marks, len(self._lengths) - 1)]
        for k in range(1, marks):
            count = k * marks - k * (k + 1) // 2
            total = count * self._gap + self._spacing * count * (count - 1) // 2
            least = max(least, -(-total // (k * (k + 1) // 2)))
        return least

    def most_marks(self, channels: int, enough: int) -> int:
        marks = 0
        while marks < enough and self.least_length(marks + 1) < channels:
            self._deadline.check()
            marks += 1
        return marks

    def add_length(self, length: int) -> None:
        """Establish that no ruler with one more mark is shorter than this. A ruler read backwards
        is one too, so its middle mark may be taken to lie in the lower half."""
        marks, longest = len(self._lengths), length - 1
        middle = (marks - 1) // 2
        tops = [longest - self._lengths[marks - at] for at in range(1, marks)]
        for at in range(1, middle + 1):
            tops[at - 1] = min(tops[at - 1], longest // 2 - self._lengths[middle - at + 1])
        if self._has_ruler(tops, 0, 0, 0, 0):
            raise Refusal(f"a ruler with {marks} marks is shorter than {length}")
        self._lengths.append(length)

    def _has_ruler(self, tops: list[int], mark: int, back: int, near: int, banned: int) -> bool:
        """Try every next mark up to its top. The last three are sets of distances, as bits: from
        this mark back to the others, near some difference, and from here to a useless next mark."""
        if not tops:
            return True
        if len(tops) > 3:
            self._deadline.check()
        for move in range(self._gap, tops[0] - mark + 1):
            if not banned >> move & 1:
                differences, now_near = (back | 1) << move, near
                for shift in range(self._spacing):
                    now_near |= differences << shift | differences >> shift
                now_banned = banned >> move | now_near
                if self._has_ruler(tops[1:], mark + move, differences, now_near, now_banned):
                    return True
        return False
