"""What follows the search: among equally good plans, some objectives prefer one."""

from collections.abc import Callable
from typing import Any

from ..hybrid.residues import spare_neighbours
from ..objectives import Interference, Worst
from ..plans.loads import lower_total_at_last
from ..state.listed_board import ListedBoard

_STEPS: dict[type, Callable[[Any], None]] = {
    Interference: spare_neighbours,
    Worst: lower_total_at_last,
}


def finish_plan(board: ListedBoard) -> None:
    _STEPS.get(type(board), type(board).polish)(board)
