"""Turns readings into costs: soft separations among ours, and channel costs for foreign ones."""

from itertools import product

import numpy as np

from ..._problem.costs import Costs
from ..._problem.graph import Floats, Ints
from ..costed import paid_rows, room_for_costs
from .bands import Band
from .measures import Power
from .readings import Readings


def costs_of(readings: Readings, widths: Ints, band: Band, measure: Power) -> Costs:
    among = measure.weights(readings.among_ours.milliwatts)
    foreign = measure.weights(readings.from_foreign.milliwatts)
    most = among.sum() + len(band.channels) * foreign.sum()
    places = room_for_costs(most, len(widths)) if measure.has_decimals else 0
    soft = _soft_separations(readings, among * 10**places, widths, band, measure)
    of_channels = _channel_costs(readings, foreign * 10**places, widths, band, measure)
    return Costs(places, soft, of_channels, np.zeros(len(widths), np.int64))


def _soft_separations(
    readings: Readings, weights: Floats, widths: Ints, band: Band, measure: Power
) -> Ints:
    """The shared part falls with the distance of two centres. Each fall is one row."""
    u, v, _ = readings.among_ours
    found = [np.zeros((0, 4), np.int64)]
    for one, other in product(set(widths.tolist()), repeat=2):
        pairs = product(band.blocks(one), band.blocks(other))
        parts = {abs(a.centre - b.centre): measure.part(a, b) for a, b in pairs}
        rows, farther = np.flatnonzero((widths[u] == one) & (widths[v] == other)), 0.0
        for distance, part in sorted(parts.items(), reverse=True):
            if part > farther:
                costs = np.rint((part - farther) * weights[rows]).astype(np.int64)
                separations = np.full(len(rows), distance + 1)
                found.append(np.column_stack((u[rows], v[rows], separations, costs)))
            farther = part
    return paid_rows(np.concatenate(found))


def _channel_costs(
    readings: Readings, weights: Floats, widths: Ints, band: Band, measure: Power
) -> Ints:
    """Each block of each of ours pays for the foreign ones that it overlaps."""
    ours, others, _ = readings.from_foreign
    blocks = list(dict.fromkeys(radio.block for radio in readings.foreign))
    block_of = np.array([blocks.index(radio.block) for radio in readings.foreign], np.int64)
    heard = np.zeros((len(widths), len(blocks)))
    np.add.at(heard, (ours, block_of[others]), weights)
    found = []
    for width in set(widths.tolist()):
        cells = np.flatnonzero(widths == width)
        for block in band.blocks(width):
            parts = np.array([measure.part(block, other) for other in blocks])
            costs = np.rint(heard[cells] @ parts).astype(np.int64)
            found.append(np.column_stack((cells, np.full(len(cells), block.centre), costs)))
    return paid_rows(np.concatenate(found))
