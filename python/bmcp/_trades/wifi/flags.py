"""bmcp wifi"""

from collections.abc import Callable

ABOUT = "give Wi-Fi access points the channels on which they hear each other least"
ROLES = (
    *("ap", "neighbour", "rssi", "channel", "width", "locked"),
    *("x", "y", "latitude", "longitude", "floor"),
)


def add_flags(add: Callable[..., object]) -> None:
    add("scan", metavar="SCAN", help="a table of ap, neighbour, rssi, channel and width")
    add("--band", required=True, choices=("2.4", "5", "6"), help="in GHz")
    add("--aps", metavar="FILE", help="a table of our access points, with their channels today")
    add("--width", metavar="MHZ", help="of an access point that is given none; default 20")
    add("--allowed", metavar="LIST", help="the 20 MHz channels; the default depends on the band")
    add("--no-dfs", action="store_true", help="leave out the channels 52 to 144")
    add("--objective", choices=("interference", "worst"), help="the total, or the worst of ours")
    add("--measure", choices=("power", "heard"), help="milliwatts, or the neighbours heard")
    add("--threshold", metavar="DBM", help="from which a neighbour is heard; default -82")
    add("--max-moves", type=int, metavar="N", help="at most N access points change their block")
    add("--plot", metavar="PICTURE", help="draw the map in a .png, .svg or .pdf file")
