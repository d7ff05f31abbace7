"""Turns a map and a spectrum into the coordinates that the template draws."""

import math
from typing import NamedTuple

import numpy as np

from ..._problem.graph import Floats, Ints
from ..._problem.units import HERTZ_IN, digits_in_unit
from ..presentation import Map, Spectrum

_WIDTH = 1000  # of a floor, in the units of its drawing
_LARGEST_RADIUS = 24
_LEAST_WIDTH = 0.05  # percent; a single blocked frequency must show too
_MOST_NAMED = 60  # with more cells on a floor, their names would cover each other
_MOST_SAMPLES = 4000  # of a scan; each then stands for the peak of its stretch


class Floor(NamedTuple):
    name: str
    box: tuple[float, float, float, float]
    radius: float
    marks: list[tuple[int, float, float, str]]  # row, x, y, and the side of its name
    lines: list[tuple[float, float, float, float, float, int]]  # both ends, its width, its pair
    has_names: bool


def floor_drawings(chart: Map) -> list[Floor]:
    """All floors share one frame, so that a place is the same on each."""
    rows_by_floor = chart.by_floor()
    if not rows_by_floor:
        return []
    low, high = np.nanmin(chart.points, axis=0), np.nanmax(chart.points, axis=0)
    extent = high - low
    scale = _WIDTH / (max(extent[0], 1.25 * extent[1]) or 1)
    points = (chart.points - [low[0], high[1]]) * [scale, -scale] + 0.0
    width, height = (float(own) for own in extent * scale)
    most = max(map(len, rows_by_floor.values()))
    largest = _LARGEST_RADIUS * (1.4 if len(rows_by_floor) > 1 else 0.8)  # floors stand in pairs
    radius = min(largest, 0.3 * math.sqrt(max(width, 100) * max(height, 100) / most))
    margin = 7 * radius
    box = ((width - _WIDTH) / 2 - margin, -margin / 2, _WIDTH + 2 * margin, height + 1.1 * margin)
    points = np.round(points, 1)
    floors, stroke = [], 1 + radius / 6
    for name, rows in rows_by_floor.items():
        places = dict(zip(rows.tolist(), _fanned_out(points, rows, radius).tolist(), strict=True))
        lines = [
            (
                *places[pair.one],
                *places[pair.other],
                round(stroke * (0.2 + math.sqrt(pair.share)), 1),
                at,
            )
            for at, pair in enumerate(chart.worst_pairs)
            if pair.one in places and pair.other in places
        ]
        marks = [(row, *own, _side(own - points[row])) for row, own in places.items()]
        floors.append(Floor(name, box, round(radius, 2), marks, lines, len(rows) <= _MOST_NAMED))
    return floors


def _side(offset: Floats) -> str:
    """The name of a sector points away from its site."""
    across, down = offset
    if abs(across) > abs(down):
        return "right" if across > 0 else "left"
    return "above" if down < 0 else "below"


def _fanned_out(points: Floats, rows: Ints, radius: float) -> Floats:
    """The sectors of a site share a point, so they are set around it."""
    own = points[rows]
    _, site, counts = np.unique(own, axis=0, return_inverse=True, return_counts=True)
    site, turn = site.ravel(), np.zeros(len(own))
    order = np.argsort(site, kind="stable")
    turn[order] = np.arange(len(own)) - np.repeat(np.cumsum(counts) - counts, counts)
    angles, sizes = 2 * np.pi * turn / counts[site], counts[site]
    reach = np.where(sizes > 1, radius / np.sin(np.pi / np.maximum(sizes, 2)), 0)
    fanned: Floats = own + reach[:, None] * np.column_stack((np.sin(angles), -np.cos(angles)))
    return np.round(fanned, 1)


class SpectrumDrawing(NamedTuple):
    """Places along the band are percentages, so that zooming only changes its width."""

    unit: str
    ends: tuple[float, float]  # in the unit
    carriers: list[tuple[int, float, str]]  # row, place and frequency
    exclusions: list[tuple[float, float, str]]  # place, width and cause
    scans: list[str]  # the points of a polygon, in a box of 100 by 100
    threshold: tuple[float, float] | None  # its level, and its place from the top
    products: dict[int, list[tuple[float, str]]]


def spectrum_drawing(spectrum: Spectrum) -> SpectrumDrawing | None:
    if not spectrum.carriers:
        return None
    channels = [channel for _, channel in spectrum.carriers]
    hertz = HERTZ_IN[spectrum.unit] if spectrum.unit else 1
    margin = (max(channels) - min(channels)) / 30 or hertz
    low, high = min(channels) - margin, max(channels) + margin

    def place(channel: float) -> float:
        return round(100 * (channel - low) / (high - low), 4)

    levels = [level for scan in spectrum.scans for _, level in scan]
    quiet, loud = min(levels, default=0) - 2, max([*levels, spectrum.threshold or -200]) + 5

    def from_top(level: float) -> float:
        return round(100 * (loud - level) / (loud - quiet), 1)

    exclusions = [
        (
            left := max(place(first), 0),
            max(round(min(place(last), 100) - left, 4), _LEAST_WIDTH),
            cause,
        )
        for first, last, cause in spectrum.exclusions
        if first <= high and last >= low
    ]
    scans = []
    for scan in spectrum.scans:
        stride = 1 + len(scan) // _MOST_SAMPLES
        peaks = (
            max(scan[at : at + stride], key=lambda own: own[1])
            for at in range(0, len(scan), stride)
        )
        outline = " ".join(f"{place(channel)},{from_top(level)}" for channel, level in peaks)
        scans.append(f"{place(scan[0][0])},100 {outline} {place(scan[-1][0])},100")
    return SpectrumDrawing(
        spectrum.unit or "",
        (low / hertz, high / hertz),
        [(row, place(own), digits_in_unit(own, spectrum.unit)) for row, own in spectrum.carriers],
        exclusions,
        scans,
        None if spectrum.threshold is None else (spectrum.threshold, from_top(spectrum.threshold)),
        {row: [(place(c), words) for c, words in own] for row, own in spectrum.products.items()},
    )
