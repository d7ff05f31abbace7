"""bmcp gsm"""

from collections.abc import Callable

from ..._base.limits import OBJECTIVES

ABOUT = "give GSM cells their BCCH and TCH channels, with the least interference"
ROLES = (
    *("cell", "site", "trx", "blocked", "locked", "bcch", "tch"),
    *("x", "y", "latitude", "longitude", "interferer", "co", "adjacent", "neighbour"),
)


def add_flags(add: Callable[..., object]) -> None:
    add("cells", metavar="CELLS", help="a table of cell, site, trx, and today's bcch, tch1, ...")
    add("--interference", required=True, metavar="FILE", help="cell, interferer, co and adjacent")
    add("--neighbours", metavar="FILE", help="a table of handovers: cell and neighbour")
    add("--allowed", metavar="LIST", help="the channels, such as 1-62")
    add("--bcch", metavar="LIST", help="those for a BCCH, where the band is split")
    add("--tch", metavar="LIST", help="those for a TCH")
    add("--co-cell", metavar="N", help="the separation within a cell; default 3")
    add("--co-site", metavar="N", help="between the cells of a site; default 2")
    add("--handover", metavar="A,B,C,D", help="BCCH to BCCH and TCH, then TCH; default 2,1,2,1")
    add("--objective", choices=OBJECTIVES, help="what to minimise; default interference")
    add("--tolerate", metavar="X", help="forbid two channels that cost more than this together")
    add("--max-moves", type=int, metavar="N", help="give up at most N of today's channels")
    add("--plot", metavar="PICTURE", help="draw the map in a .png, .svg or .pdf file")
