"""An assignment is a plan for a scenario. Each cell lists its channels, the BCCH first."""

from ..._base.errors import shorten
from ..._base.limits import MAX_COLOR
from ..._problem.instance import Instance
from ..tables.source import Source
from .scenario import BCCH, TCH
from .syntax import sections

_FLAGS = ("+", "-")  # whether a channel may be changed, which --fixed says here


def read_assignment(
    source: Source, instance: Instance, allow_unknown: bool
) -> dict[str, list[int]]:
    """Return the channels of each cell, keyed by its label as text."""
    place, names = source.place, set(map(str, instance.labels))
    colors: dict[str, list[int]] = {}
    fixed_lines = []
    for block in sections(source, ("FORMAT", "GENERAL_INFORMATION", "CELLS"))["CELLS"].blocks:
        name, line = " ".join(block.words), block.line
        words = [word for _, own in block.statements for word in own]
        channels = [place.whole(line, w, "channel", MAX_COLOR) for w in words if w not in _FLAGS]
        fixed_lines += [line] * ("-" in words)
        if name in colors or name + BCCH in colors:
            raise place.error(line, f"the cell {shorten(name)} is listed twice")
        if name + BCCH in names:
            first = 1 if name + TCH in names else len(channels)
            colors[name + BCCH] = channels[:first]
            colors.update({name + TCH: channels[first:]} if channels[first:] else {})
        elif name in names or allow_unknown:
            colors[name] = channels
        else:
            raise place.error(line, f"unknown vertex {shorten(name)}")
    if fixed_lines:
        place.warn(fixed_lines[0], "not used: the mark '-' on channels; --fixed keeps channels")
    return colors
