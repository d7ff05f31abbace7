"""Writes the tables of the jobs that the benchmark of the trades runs."""

import csv
import math
import random
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from bmcp._read.cost259.syntax import sections
from bmcp._read.tables.source import Source

_MODELS = ((470.125, 607.875, 350), (470.15, 636, 350), (554, 640, 400))  # min, max and spacing
_WIDTHS = {"2.4": (20,), "5": (20, 40, 40, 80), "6": (80, 80, 160)}
_PRIMARIES = {
    "2.4": (1, 6, 11),
    "5": (*range(36, 65, 4), *range(100, 145, 4), *range(149, 162, 4)),
    "6": tuple(range(5, 222, 16)),
}


def write(path: Path, heading: str, rows: Iterable[Sequence[object]]) -> Path:
    with open(path, "w", newline="") as file:
        csv.writer(file).writerows([heading.split(","), *rows])
    return path


def read(path: Path) -> list[dict[str, str]]:
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def festival(folder: Path, units: int) -> Path:
    """Three models in each of three zones, over 170 MHz."""
    rows = ([f"unit {n}", f"zone {n // 3 % 3}", *_MODELS[n % 3], 75] for n in range(units))
    return write(folder / "festival.csv", "name,zone,min,max,spacing,2T3O", rows)


def campus(folder: Path, size: int, band: str, seed: int = 0) -> dict[str, object]:
    """Access points on a jittered grid of 12 m, on three floors, among a fifth as many foreign
    ones. The plan on air is random. Return the arguments of `bmcp.wifi`."""
    rng, columns = random.Random(seed), math.ceil(math.sqrt(size / 3))
    places = [
        (
            12 * (n // 3 % columns) + rng.uniform(-4, 4),
            12 * (n // 3 // columns) + rng.uniform(-4, 4),
            n % 3,
        )
        for n in range(size)
    ]
    places += [
        (rng.uniform(0, 12 * columns), rng.uniform(0, 12 * columns), -1) for _ in range(size // 5)
    ]
    radios = [(rng.choice(_PRIMARIES[band]), rng.choice(_WIDTHS[band])) for _ in places]
    names = [f"{'ap' if n < size else 'foreign'} {n}" for n in range(len(places))]
    nearby, readings = defaultdict(list), []
    for n, (x, y, _) in enumerate(places):
        nearby[x // 40, y // 40].append(n)
    for n, (x, y, floor) in enumerate(places[:size]):
        squares = ((x // 40 + i, y // 40 + j) for i in (-1, 0, 1) for j in (-1, 0, 1))
        for other in (other for square in squares for other in nearby[square] if other != n):
            distance, floors = math.dist((x, y), places[other][:2]), abs(floor - places[other][2])
            level = round(-30 - 35 * math.log10(max(distance, 3)) - 12 * floors + rng.gauss(0, 3))
            if level > -90:
                readings.append((names[n], names[other], level, *radios[other]))
    ours = (
        (names[n], *radios[n], round(x, 1), round(y, 1), z + 1)
        for n, (x, y, z) in enumerate(places[:size])
    )
    return {
        "scan": write(folder / "scan.csv", "ap,neighbour,rssi,channel,width", readings),
        "aps": write(folder / "aps.csv", "ap,channel,width,x,y,floor", ours),
        "band": band,
    }


def gsm_tables(folder: Path, scenario: Path) -> dict[str, object]:
    """Write a scenario as three tables, which lack the separations that its relations state. Return
    the arguments of `bmcp.gsm`."""
    names = ("FORMAT", "GENERAL_INFORMATION", "CELLS", "CELL_RELATIONS")
    parts = sections(Source(scenario), names)
    general = {words[0]: words[1:] for _, words in parts[names[1]].statements}
    least = float(general.get("MINIMAL_SIGNIFICANT_INTERFERENCE", [0])[0])
    cells, costs, handovers = [], [], []
    for block in parts["CELLS"].blocks:
        site, _, demand, *rest = (words for _, words in block.statements)
        blocked = [word for words in rest if words[0] == "LBC" for word in words[1:]]
        cells.append((block.words[0], " ".join(site), demand[0], " ".join(blocked)))
    for block in parts["CELL_RELATIONS"].blocks:
        fields = {words[0]: words[1:] for _, words in block.statements}
        handovers += [block.words] * ("H" in fields)
        if "DA" in fields:
            own = [cost if float(cost) >= least else 0 for cost in fields["DA"]]
            costs.append((*block.words, *[*own, 0][:2]))
    low, high = sorted(map(int, general["SPECTRUM"]))
    blocked_everywhere = set(map(int, general.get("GLOBALLY_BLOCKED_CHANNELS", ())))
    return {
        "cells": write(folder / "cells.csv", "cell,site,trx,blocked", cells),
        "interference": write(folder / "costs.csv", "cell,interferer,co,adjacent", costs),
        "neighbours": write(folder / "handovers.csv", "cell,neighbour", handovers),
        "allowed": sorted(set(range(low, high + 1)) - blocked_everywhere),
        "co_cell": general["DEFAULT_CO_CELL_SEPARATION"][0],
        "co_site": general["CO_SITE_SEPARATION"][0],
        "handover": general["HANDOVER_SEPARATION"],
    }
