"""Shows which cell is short of channels."""

from ..outcome import Outcome
from ..text import display_name
from .view import Rows, View


def _findings(result: Outcome) -> list[str]:
    return [f"{display_name(cell)} is short by {count}" for cell, count in result.shortfall.items()]


def _sheet(result: Outcome) -> Rows:
    return [["cell", "short by"], *([str(cell), count] for cell, count in result.shortfall.items())]


UNSERVED = View("{} channel{s} unserved", "leave {} unserved", _findings, _sheet)
