"""The instances and methods of each table in docs/benchmarks.md."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import bmcp
from bmcp import Instance
from bmcp._problem.builder import GraphBuilder
from bmcp._problem.generate import (
    geometric,
    grid_centres,
    hexagonal,
    philadelphia_centres,
    random_demands,
)
from bmcp._problem.graph import Graph

from . import baselines, variants

SOLVERS = {**baselines.SOLVERS, **variants.SOLVERS}
ALL_METHODS = ("auto", "obe", "window", "sbe", "fe", *baselines.SOLVERS)

# From easy to open, with both kinds of GEOM density and both MS-CAP networks.
SIDE_BY_SIDE = (
    *("GEOM20", "GEOM20a", "GEOM20b", "GEOM30b", "GEOM40", "GEOM40b", "GEOM60b", "GEOM100b"),
    *("GEOM120a", "c21_6_d2", "c25_1_d3", "c55_1_d6"),
)
PAPERS_OBE = ("GEOM20", "GEOM20a", "GEOM20b", "GEOM30b", "GEOM40", "GEOM40a", "GEOM40b", "GEOM50b")
HARDEST = ("GEOM80a", "GEOM90b", "GEOM100a", "GEOM100b")

Instances = dict[str, Instance]


@dataclass(frozen=True)
class Suite:
    instances: Callable[[Path], Instances]  # from the folder of instance files
    methods: Sequence[str]
    seconds: float
    threads: int
    certify: bool = False


SUITES = {
    "benchmarks": Suite(benchmarks, ["auto"], 60, 2, certify=True),
    "renumbered": Suite(_renumbered, ["auto"], 60, 2),
    "hardest": Suite(_chosen(HARDEST), ["auto"], 600, 2, certify=True),
    "side-by-side": Suite(_chosen(SIDE_BY_SIDE), ALL_METHODS, 15, 1),
    "obe": Suite(_chosen(PAPERS_OBE), ["auto", "obe"], 120, 1),
    "ablation": Suite(_ablation, ["auto", *variants.WITHOUT], 10, 1),
    "threads": Suite(_ablation, ["auto"], 10, 2),
    "unit-small": Suite(_unit_demands(1, 80), ["auto", "window"], 60, 2),
    "unit-large": Suite(_unit_demands(90, 120), ["auto"], 60, 2),
    "unit-baseline": Suite(_unit_demands(1, 120), ["poph-s-b"], 60, 1),
    "multicolor": Suite(
        lambda folder: _files(folder, "multicolor/*.col"), ["auto", "window", "cp-cliques"], 20, 1
    ),
    "geometric": Suite(_geometric, ["auto"], 60, 2),
    "large": Suite(_large, ["auto"], 60, 2),
    "hexagonal": Suite(_hexagonal, ["auto"], 60, 2),
}
