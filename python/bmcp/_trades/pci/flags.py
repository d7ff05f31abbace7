"""bmcp pci"""

from collections.abc import Callable

ABOUT = "give LTE or NR cells identities without collisions or confusions, and with few clashes"
ROLES = (
    *("cell", "pci", "site", "locked", "x", "y", "latitude", "longitude"),
    *("neighbour", "weight", "strict"),
)


def add_flags(add: Callable[..., object]) -> None:
    add("cells", metavar="CELLS", help="a table of cell, pci, site and locked")
    add("--neighbours", required=True, metavar="FILE", help="cell, neighbour, weight and strict")
    add("--mod", action="append", metavar="M[@W]", help="such as 3 or 30@0.2; may be repeated")
    add("--allowed", metavar="LIST", help="the identities; default 0-503")
    add("--max-moves", type=int, metavar="N", help="at most N cells change their identity")
    add("--plot", metavar="PICTURE", help="draw the map in a .png, .svg or .pdf file")
