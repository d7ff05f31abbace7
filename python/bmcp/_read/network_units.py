"""Converts a network document whose numbers are in --unit to hertz, before it is read.

What has the wrong shape is left as it is, for the reader to refuse.
"""

from typing import Any

from .._base.limits import MAX_COLOR, MAX_SEPARATION
from .._problem.channel_lists import as_channels
from .._problem.channels import ChannelSet
from .._problem.notation import Basis, Notation

# For each table: the places in a row that hold a number, what they are, and their limit.
_NUMBERS_IN_ROWS = {
    "separations": ((2,), "separation", MAX_SEPARATION),
    "soft_separations": ((2,), "separation", MAX_SEPARATION),
    "duplex": ((2,), "duplex distance", MAX_SEPARATION),
    "conflicts": ((1, 3), "channel", MAX_COLOR),
}


def convert_to_hertz(document: dict[str, Any], unit: str) -> None:
    notation = Notation(unit, basis=Basis.FORMAT)
    for cell in document["cells"]:
        if cell.get("cosite") is not None:
            cell["cosite"] = notation.argument(cell["cosite"], "cosite", MAX_SEPARATION)
        for kind in ("allowed", "blocked", "fixed"):
            if cell.get(kind) is not None:
                cell[kind] = _channels(_as_list(cell[kind]), kind, notation)
        for row in _as_list(cell.get("channel_costs")):
            if isinstance(row, list) and row:
                row[0] = notation.argument(row[0], "channel", MAX_COLOR)
        if cell.get("current") is not None:
            on_air = _as_list(cell["current"])
            cell["current"] = [notation.argument(own, "channel", MAX_COLOR) for own in on_air]
    for table, (places, what, limit) in _NUMBERS_IN_ROWS.items():
        for row in _as_list(document.get(table)):
            if isinstance(row, list) and len(row) > max(places):
                for at in places:
                    row[at] = notation.argument(row[at], what, limit)


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _channels(items: list[Any], kind: str, notation: Notation) -> ChannelSet:
    in_hertz = [
        item if isinstance(item, str) else notation.argument(item, "channel", MAX_COLOR)
        for item in items
    ]
    return as_channels(in_hertz, kind, notation, is_blocked=kind == "blocked")
