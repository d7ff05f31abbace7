"""Bounds how many carriers fit under intermodulation.

Let some cells all mix with each other, and let their separations and the spacings of 2T3O and 3T3O
all be at least s. Then the differences between their carriers are at least s apart from each other,
so the carriers are the *marks* of a Golomb ruler. Counting those differences bounds its length, in
integers. Short rulers are also searched exhaustively (cpp/bounds/ruler_search.hpp). Under a filter,
all this holds within any window of the filter's width.
"""

from bisect import bisect_left
from collections.abc import Callable

from ... import _core
from ..state.evidence import INFINITE
from ..state.listed_board import ListedBoard
from ..state.mixing import MixingGroup
from ..state.work import SLICE, Engine, Meter, Work, budget_for

_MAX_LENGTH = 127  # as in cpp/bounds/ruler_search.hpp
_MAX_CHECKED_NODES = 20_000_000  # they take the checker half a minute


class Rulers:
    """What is known of one group's rulers. Lengths count in steps of its grid."""

    def __init__(self, group: MixingGroup) -> None:
        self.group = group
        self.given_spacing = min(min(mix.spacings[0], mix.three_tones) for mix in group.mixes)
        self.gap = group.in_steps(group.separations[0])
        self.spacing = min(self.gap, group.in_steps(self.given_spacing))
        self.lengths = [0, 0]  # by the number of marks: no ruler is shorter

    def least_length(self, marks: int) -> int:
        """The differences of order up to k add up to at most k(k + 1)/2 lengths."""
        least = self.lengths[min(marks, len(self.lengths) - 1)]
        for k in range(1, marks):
            times = k * (k + 1) // 2
            count = k * marks - times
            total = count * self.gap + count * (count - 1) // 2 * self.spacing
            least = max(least, -(-total // times))
        return least

    def room_up_to(self, top: int) -> int:
        """Count the most carriers that could fit up to this channel."""
        grid, most = self.group.grid, self.group.carriers
        per_window = self.group.window // grid.step + 1
        windows, rest = divmod(grid.count_up_to(top), per_window)
        in_window, in_rest = (
            bisect_left(range(1, most + 1), channels, key=self.least_length)
            for channels in (per_window, rest)
        )
        return windows * in_window + in_rest

    def least_top(self) -> int:
        """Return the lowest channel up to which all the carriers could fit."""
        grid, last, wanted = self.group.grid, self.group.last, self.group.carriers
        channels = range(grid.first, last + 1, grid.step)
        at = bisect_left(channels, wanted, key=self.room_up_to)
        return channels[at] if at < len(channels) else INFINITE

    def shortfall(self, band_top: int | None) -> int:
        top = self.group.last if band_top is None else min(band_top, self.group.last)
        return max(0, self.group.carriers - self.room_up_to(top))


def bound_by_rulers(board: ListedBoard, offer_marks: Callable[[list[int]], Engine]) -> Engine:
    """`offer_marks` makes a plan of the channels of a ruler that the search has come upon."""
    usable = [rulers for rulers in map(Rulers, board.mixing_groups) if rulers.spacing]
    for rulers in usable:
        _offer(board, rulers)
        yield 1e-4 + 1e-5 * rulers.group.carriers
    for rulers in usable[:1]:
        yield from _search_lengths(board, rulers, offer_marks)


def _offer(board: ListedBoard, rulers: Rulers) -> None:
    group = rulers.group
    details = {
        "spacing": rulers.given_spacing,
        "window": group.window,
        "lengths": rulers.lengths[2:],
    }
    if board.is_partial:
        bound = rulers.shortfall(board.request.top)
    else:
        bound = rulers.least_top()
        details["top"] = group.last if bound == INFINITE else bound - 1
    if bound:
        board.offer_bound(board.evidence("ruler", bound, tuple(group.cells.tolist()), details))


def _search_lengths(
    board: ListedBoard, rulers: Rulers, offer_marks: Callable[[list[int]], Engine]
) -> Engine:
    """Find the least length for one more mark after another. Each prunes the next search."""
    group, nodes = rulers.group, 0
    width = group.grid.count_up_to(min(group.last, int(board.band.channels[-1])))
    if min(width, rulers.least_length(group.carriers)) > _MAX_LENGTH:
        return
    while len(rulers.lengths) <= group.carriers and rulers.lengths[-1] < min(width, _MAX_LENGTH):
        length, search = min(width, _MAX_LENGTH + 1), None
        while search is None or search.marks:
            search = yield from _exhaust(board, rulers, length - 1)
            if search.marks:
                length = search.marks[-1]
                yield from offer_marks([group.grid.channel_of(mark + 1) for mark in search.marks])
        if (nodes := nodes + search.nodes) > _MAX_CHECKED_NODES and board.means.certify:
            return
        rulers.lengths.append(length)
        _offer(board, rulers)


def _exhaust(board: ListedBoard, rulers: Rulers, longest: int) -> Work[_core.RulerSearch]:
    search = _core.RulerSearch(rulers.gap, rulers.spacing, rulers.lengths, longest)
    meter, has_ended = Meter(search), False
    while not has_ended:
        has_ended = search.advance(budget_for(SLICE), board.stop)
        yield 2e-5 + meter.unpaid()
    return search
