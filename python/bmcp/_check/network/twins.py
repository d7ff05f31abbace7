"""Checks the field `even`, which says that the members use their channels two by two.

Let every member be one of a duplex pair, and all those pairs have the distance k. If no listed
channel c has both c - k and c + k listed, then the partner of a cell on c has just one place: the
*twin* of c. A plan therefore uses both twins or neither.
"""

from ..fields import Refusal
from .argument import Argument
from .scope import Scope


def read_twins(argument: Argument) -> dict[int, int]:
    """Return the twin of each channel that has one, or nothing unless the field is true."""
    if argument.fields.get("even") is not True:
        return {}
    if not argument.objective.counts_channels:
        raise Refusal(f"even does not bound the objective {argument.objective.name}")
    cells, members = argument.cells, argument.members()
    partners = (partner for cell in members for partner, _ in cells.duplex[cell])
    ends = sorted({*members, *partners})
    distances = {distance for cell in ends for _, distance in cells.duplex[cell]}
    are_pairs = all(len(cells.duplex[cell]) == cells.left(cell) == 1 for cell in ends)
    if not are_pairs or len(distances) != 1 or 0 in distances:
        raise Refusal("its cells are not all duplex pairs of one distance")
    (distance,) = distances
    # The partners' channels count too, so the top must cover the band for them as well.
    channels = {channel for own in Scope(argument, ends).lists() for channel in own}
    if any(c - distance in channels and c + distance in channels for c in channels):
        raise Refusal("a channel could be paired with either of two others")
    return {a: b for a in channels for b in (a - distance, a + distance) if b in channels}
