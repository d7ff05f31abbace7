"""Shows which cell is short of channels."""

from ..outcome import Outcome
from ..text import display_name
from .view import Rows, View


def _findings(result: Outcome) -> list[str]:
    return [f"{display_name(cell)} is short by {count}" for cell, count in result.shortfall.items()]


def _sheets(result: Outcome) -> dict[str, Rows]:
    rows = ([str(cell), count] for cell, count in result.shortfall.items())
    return {"unserved": [["cell", "short by"], *rows]}


UNSERVED = View("{} channel{s} unserved", "leave {} unserved", _findings, _sheets)
