"""The columns of a scan, and of a table of our access points."""

from ..._problem.notation import split_unit
from ..._read.records import Layout, Records
from ..._read.tables.headings import FLOOR, Role
from ..roster import COORDINATES, LOCKED, WAS
from .bands import WIDEST, Band, Block

_AP = "(?:ap|access point|radio)(?: (?:name|id))?"
AP = Role("ap", rf"(?:(?:our|own|reporting|detecting|source) )?{_AP}|name|listener|from")
NEIGHBOUR = Role("neighbour", rf"neighbou?r(?:ing)?(?: (?:name|id|bssid|{_AP}))?|bssid|heard ap|to")
RSSI = Role("rssi", "(?:rssi|signal|level)(?: (?:strength|level))?(?: dbm)?|dbm", unit="dbm")
CHANNEL = Role("channel", "(?:(?:neighbou?r|primary|current) )?(?:channel|chan|ch)(?: today)?")
WIDTH = Role("width", "(?:(?:neighbou?r|channel) )?(?:width|bandwidth|bw)")
_RESULTS = Role("before", "(?:interference|heard) (?:before|after|now)|worst neighbour|centre")

SCAN = Layout((AP, NEIGHBOUR, RSSI), numbers=(CHANNEL, WIDTH))
APS = Layout((AP,), (LOCKED, FLOOR), (CHANNEL, WIDTH, *COORDINATES), outputs=(WAS, _RESULTS))

DEFAULT_WIDTH = 20
_HIGHEST_NUMBER = 10**6  # a frequency in the place of a channel then gets the band's own error


def channels_in(table: Records) -> list[int | None]:
    return table.wholes(CHANNEL, _HIGHEST_NUMBER)


def widths_in(table: Records) -> list[int | None]:
    read = table.notation.whole
    return table.values(WIDTH, lambda text: read(split_unit(text)[0], "width", WIDEST))


def block_in(table: Records, row: int, band: Band, channel: int, width: int) -> Block:
    with table.place.blame(table.lines[row]):
        block = band.block_of(channel, width)
    if band.is_ambiguous(channel, width):
        cause = f"the channel {channel} is in two blocks of {width} MHz; the lower is assumed"
        table.notation.warn_once("block", cause)
    return block
