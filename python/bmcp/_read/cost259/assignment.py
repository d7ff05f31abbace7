"""An assignment is a plan for a scenario. Each cell lists its carriers, the BCCH first.

A carrier is `(CHANNEL, FLAG)`. The channel is - if it has none, and the flag is + if it may change.
"""

import re

from ..._base.errors import shorten
from ..._base.limits import MAX_COLOR
from ..._base.notices import listed
from ..._problem.instance import Instance
from ..tables.place import Place
from ..tables.source import Source
from .model import BCCH, TCH
from .syntax import Block, entries, sections

_CARRIER = re.compile(r"\(\s*([^\s()]+)(?:\s+([-+0]))?\s*\)|([^\s()]+)|(\S)")


def read_assignment(
    source: Source, instance: Instance, allow_unknown: bool
) -> dict[str, list[int]]:
    """Return the channels of each cell, keyed by its label as text."""
    place, names = source.place, set(map(str, instance.labels))
    colors: dict[str, list[int]] = {}
    fixed_lines, strangers = [], {}
    cells = sections(source, ("FORMAT", "GENERAL_INFORMATION", "CELLS"), ",")["CELLS"]
    for block in entries(place, cells):
        name, line = " ".join(block.words), block.line
        channels, has_fixed = _carriers(place, block)
        fixed_lines += [line] * has_fixed
        if name in colors or name + BCCH in colors:
            raise place.error(line, f"the cell {shorten(name)} is listed twice")
        if name + TCH in names:
            parts = {name + BCCH: channels[:1], name + TCH: channels[1:]}
        elif name + BCCH in names:
            parts = {name + BCCH: channels}
        elif name in names or allow_unknown:
            parts = {name: channels}
        else:
            parts, strangers[name] = {}, line
        for label, own in parts.items():
            colors[label] = [channel for channel in own if channel is not None]
    if fixed_lines:
        place.warn(fixed_lines[0], "not used: the flags that forbid a change; --fixed does that")
    if strangers:
        cause = f"not used: the cells {listed(strangers)}, which the scenario lacks"
        place.warn(min(strangers.values()), cause)
    return colors


def _carriers(place: Place, block: Block) -> tuple[list[int | None], bool]:
    """Return the channel of each carrier, and whether some carrier may not change."""
    channels: list[int | None] = []
    has_fixed = False
    for line, words in block.statements:
        for in_brackets, flag, bare, stray in _CARRIER.findall(" ".join(words)):
            if stray:
                found = shorten(" ".join(words))
                raise place.error(line, f"expected carriers such as (12, +) or (-, 0): {found}")
            text = in_brackets or bare
            channels.append(None if text == "-" else place.whole(line, text, "channel", MAX_COLOR))
            has_fixed |= flag in ("0", "-")
    return channels, has_fixed
