"""The channels of 802.11. A *block* is the 20 MHz channels that one radio bonds. Channel numbers
are 5 MHz apart, and a block is known by its width and the number of its centre."""

from functools import cache
from typing import NamedTuple

from ..._base.errors import InputError


class Block(NamedTuple):
    centre: int
    width: int  # in MHz

    @property
    def channels(self) -> range:
        reach = (self.width - 20) // 10
        return range(self.centre - reach, self.centre + reach + 1, 4)

    def shared_with(self, other: "Block") -> float:
        """Return the MHz that the two share, over the narrower width."""
        shared = (self.width + other.width) / 2 - 5 * abs(self.centre - other.centre)
        return min(max(shared, 0) / min(self.width, other.width), 1)


class Band(NamedTuple):
    name: str
    runs: tuple[range, ...]  # of neighbouring 20 MHz channels
    widths: tuple[int, ...]
    allowed: str  # by default

    @property
    def channels(self) -> list[int]:
        return [channel for run in self.runs for channel in run]

    def blocks(self, width: int) -> list[Block]:
        return _blocks(self, width)

    def block_of(self, primary: int, width: int) -> Block:
        """Where blocks overlap, this is the lowest that has the channel."""
        if primary not in self.channels:
            raise InputError(f"{self.name} GHz has no 20 MHz channel {primary} to plan with")
        for block in _blocks_with(self, primary, width):
            return block
        raise InputError(f"no block of {width} MHz has the channel {primary}")

    def is_ambiguous(self, primary: int, width: int) -> bool:
        return len(_blocks_with(self, primary, width)) > 1

    def primary_of(self, block: Block) -> int:
        """Choose a channel that leads back to the block. Clients on 6 GHz scan every fourth."""
        own = [c for c in block.channels if self.block_of(c, block.width) == block]
        return min(own, key=lambda channel: (self.name == "6" and channel % 16 != 5, channel))


@cache
def _blocks(band: Band, width: int) -> list[Block]:
    """Blocks tile each run, except that those on 2.4 GHz and the widest on 6 GHz overlap."""
    if width not in band.widths:
        widths = ", ".join(map(str, band.widths))
        raise InputError(f"{band.name} GHz has the widths {widths} MHz, and not {width}")
    stride = 1 if band.name == "2.4" else min(width, 160) // 5
    reach = (width - 20) // 10
    return [
        Block(centre, width)
        for run in band.runs
        for centre in range(run[0] + reach, run[-1] - reach + 1, stride)
    ]


@cache
def _blocks_with(band: Band, primary: int, width: int) -> list[Block]:
    return [block for block in band.blocks(width) if primary in block.channels]


_FIVE = (range(36, 65, 4), range(100, 145, 4), range(149, 178, 4))
BANDS = {
    "2.4": Band("2.4", (range(1, 14),), (20, 40), "1,6,11"),
    "5": Band("5", _FIVE, (20, 40, 80, 160), "36-64,100-144,149-165"),
    "6": Band("6", (range(1, 234, 4),), (20, 40, 80, 160, 320), "1-233"),
}
DFS = range(52, 145)
WIDEST = 320
EVERY_CHANNEL = {14, *(channel for band in BANDS.values() for channel in band.channels)}
