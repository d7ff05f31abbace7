"""Shows which cell moves from where to where."""

from ..._problem.units import heading_with_unit
from ..outcome import Outcome
from ..text import channel_list, display_name, number_in_unit
from .view import Rows, View


def _findings(result: Outcome) -> list[str]:
    lines = []
    for cell, (given_up, gained) in result.moves.items():
        old, new = channel_list(given_up, result.unit), channel_list(gained, result.unit)
        if old and new:
            action = f"moves from {old} to {new}"
        else:
            action = f"gives up {old}" if old else f"gains {new}"
        lines.append(f"{display_name(cell)} {action}")
    return lines


def _sheets(result: Outcome) -> dict[str, Rows]:
    def written(channels: tuple[int, ...]) -> object:
        if len(channels) == 1:
            return number_in_unit(channels[0], result.unit)
        return channel_list(channels, result.unit) or None

    heading = ["cell", *(heading_with_unit(word, result.unit) for word in ("from", "to"))]
    rows = ([str(cell), *map(written, move)] for cell, move in result.moves.items())
    return {"changes": [heading, *rows]}


CHANGES = View("{} change{s}", "need {} change{s}", _findings, _sheets)
