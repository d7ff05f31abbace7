"""bmcp mics"""

from collections.abc import Callable

ABOUT = "coordinate microphones, in-ear monitors and other carriers, free of intermodulation"
_PRODUCTS = ("2t3o", "2t5o", "2t7o", "2t9o", "3t3o")
ROLES = (
    *("name", "count", "spares", "min", "max", "step", "allowed", "spacing", *_PRODUCTS),
    *("filter", "source", "zone", "frequency", "locked", "role", "model"),
)


def add_flags(add: Callable[..., object]) -> None:
    add("units", metavar="UNITS", help="the table of equipment, as CSV or xlsx")
    add("--models", metavar="FILE", help="a table that fills empty cells by the column model")
    add("--min", metavar="MHZ", help="the lowest frequency of a unit that has none")
    add("--max", metavar="MHZ", help="the highest")
    add("--step", metavar="KHZ", help="of its tuning; default 25")
    add("--allowed", metavar="LIST", help="its frequencies instead, such as 470-534/0.025")
    add("--spacing", metavar="KHZ", help="between its carrier and any other; default 350")
    for name in _PRODUCTS:
        about = f"between its carrier and {name.upper()} products; 0 is off"
        add(f"--{name}", dest=f"im_{name}", metavar="KHZ", help=about)
    add("--filter", metavar="MHZ", help="sources that are farther from it make no products")
    add("--blocked", action="append", metavar="LIST", help="in MHz, such as 606-614")
    add("--tv", action="append", metavar="LIST", help="such as us:15,17-18 or eu:21-24")
    add("--scan", action="append", metavar="FILE", help="an analyser's frequencies and levels")
    add("--threshold", metavar="DBM", help="a scan blocks what is above it; default -85")
    add("--guard", metavar="KHZ", help="widens all that is blocked, on both sides")
    add("--widen", action="store_true", help="use the remaining time to raise every spacing")
